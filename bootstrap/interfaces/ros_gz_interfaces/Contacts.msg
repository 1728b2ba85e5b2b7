std_msgs/Header header
ros_gz_interfaces/Contact[] contacts
