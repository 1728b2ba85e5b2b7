<?xml version="1.0"?>
<!-- The chair of model.sdf, for RViz and robot_state_publisher. A test holds the two to the same dimensions. -->
<robot name="wheelchair">
  <material name="blue"><color rgba="0.1 0.3 0.65 1"/></material>
  <material name="cloth"><color rgba="0.16 0.17 0.2 1"/></material>
  <material name="rubber"><color rgba="0.06 0.06 0.07 1"/></material>
  <material name="steel"><color rgba="0.65 0.67 0.7 1"/></material>

  <!-- On the floor, under the middle of the drive axle. -->
  <link name="base_link">
    <collision name="base">
      <origin xyz="0 0 0.1575"/>
      <geometry><box size="0.9 0.67 0.255"/></geometry>
    </collision>
    <collision name="body">
      <origin xyz="0 0 0.8075"/>
      <geometry><box size="0.9 0.67 0.985"/></geometry>
    </collision>
    <visual name="caster_wheel_front_left">
      <origin xyz="0.37 0.25 0.071" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.07" length="0.045"/></geometry><material name="rubber"/>
    </visual>
    <visual name="caster_arm_front_left">
      <origin xyz="0.2738 0.24 0.16"/>
      <geometry><box size="0.26 0.05 0.03"/></geometry><material name="steel"/>
    </visual>
    <visual name="caster_wheel_front_right">
      <origin xyz="0.37 -0.25 0.071" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.07" length="0.045"/></geometry><material name="rubber"/>
    </visual>
    <visual name="caster_arm_front_right">
      <origin xyz="0.2738 -0.24 0.16"/>
      <geometry><box size="0.26 0.05 0.03"/></geometry><material name="steel"/>
    </visual>
    <visual name="caster_wheel_rear_left">
      <origin xyz="-0.37 0.25 0.071" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.07" length="0.045"/></geometry><material name="rubber"/>
    </visual>
    <visual name="caster_arm_rear_left">
      <origin xyz="-0.2738 0.24 0.16"/>
      <geometry><box size="0.26 0.05 0.03"/></geometry><material name="steel"/>
    </visual>
    <visual name="caster_wheel_rear_right">
      <origin xyz="-0.37 -0.25 0.071" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.07" length="0.045"/></geometry><material name="rubber"/>
    </visual>
    <visual name="caster_arm_rear_right">
      <origin xyz="-0.2738 -0.24 0.16"/>
      <geometry><box size="0.26 0.05 0.03"/></geometry><material name="steel"/>
    </visual>
    <visual name="battery_case">
      <origin xyz="-0.03 0 0.16"/>
      <geometry><box size="0.6 0.46 0.2"/></geometry><material name="blue"/>
    </visual>
    <visual name="seat_post">
      <origin xyz="0 0 0.35"/>
      <geometry><cylinder radius="0.05" length="0.18"/></geometry><material name="steel"/>
    </visual>
    <visual name="seat">
      <origin xyz="-0.02 0 0.47"/>
      <geometry><box size="0.48 0.48 0.08"/></geometry><material name="cloth"/>
    </visual>
    <visual name="backrest">
      <origin xyz="-0.3 0 0.78" rpy="0 -0.1222 0"/>
      <geometry><box size="0.07 0.46 0.58"/></geometry><material name="cloth"/>
    </visual>
    <visual name="headrest">
      <origin xyz="-0.31 0 1.17"/>
      <geometry><box size="0.06 0.24 0.16"/></geometry><material name="cloth"/>
    </visual>
    <visual name="headrest_post">
      <origin xyz="-0.35 0 1.1"/>
      <geometry><cylinder radius="0.015" length="0.22"/></geometry><material name="steel"/>
    </visual>
    <visual name="footplate">
      <origin xyz="0.35 0 0.1"/>
      <geometry><box size="0.2 0.36 0.02"/></geometry><material name="rubber"/>
    </visual>
    <visual name="leg_rest">
      <origin xyz="0.24 0 0.27"/>
      <geometry><box size="0.03 0.08 0.34"/></geometry><material name="steel"/>
    </visual>
    <visual name="armrest_left">
      <origin xyz="-0.05 0.29 0.7"/>
      <geometry><box size="0.42 0.07 0.04"/></geometry><material name="cloth"/>
    </visual>
    <visual name="armrest_post_left">
      <origin xyz="-0.15 0.26 0.57"/>
      <geometry><cylinder radius="0.015" length="0.24"/></geometry><material name="steel"/>
    </visual>
    <visual name="armrest_right">
      <origin xyz="-0.05 -0.29 0.7"/>
      <geometry><box size="0.42 0.07 0.04"/></geometry><material name="cloth"/>
    </visual>
    <visual name="armrest_post_right">
      <origin xyz="-0.15 -0.26 0.57"/>
      <geometry><cylinder radius="0.015" length="0.24"/></geometry><material name="steel"/>
    </visual>
    <visual name="joystick_box">
      <origin xyz="0.19 -0.29 0.7"/>
      <geometry><box size="0.08 0.07 0.04"/></geometry><material name="rubber"/>
    </visual>
    <visual name="joystick">
      <origin xyz="0.19 -0.29 0.74"/>
      <geometry><sphere radius="0.025"/></geometry><material name="rubber"/>
    </visual>
  </link>

  <link name="left_wheel">
    <visual name="rubber">
      <origin rpy="-1.5708 0 0"/>
      <geometry><cylinder radius="0.14" length="0.07"/></geometry><material name="rubber"/>
    </visual>
  </link>
  <joint name="left_wheel_joint" type="continuous">
    <parent link="base_link"/><child link="left_wheel"/><origin xyz="0 0.29 0.14"/><axis xyz="0 1 0"/>
  </joint>

  <link name="right_wheel">
    <visual name="rubber">
      <origin rpy="-1.5708 0 0"/>
      <geometry><cylinder radius="0.14" length="0.07"/></geometry><material name="rubber"/>
    </visual>
  </link>
  <joint name="right_wheel_joint" type="continuous">
    <parent link="base_link"/><child link="right_wheel"/><origin xyz="0 -0.29 0.14"/><axis xyz="0 1 0"/>
  </joint>

  <!-- For your own chair, give this link the name of the lidar driver's frame_id, and its pose. -->
  <link name="lidar"/>
  <joint name="lidar_joint" type="fixed">
    <parent link="base_link"/><child link="lidar"/><origin xyz="0 0 0.3"/>
  </joint>

  <link name="camera"/>
  <joint name="camera_joint" type="fixed">
    <parent link="base_link"/><child link="camera"/><origin xyz="-0.05 0 1.18"/>
  </joint>
</robot>
