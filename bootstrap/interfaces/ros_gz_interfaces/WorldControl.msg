bool pause
bool step
uint32 multi_step 0
ros_gz_interfaces/WorldReset reset
uint32 seed
builtin_interfaces/Time run_to_sim_time
