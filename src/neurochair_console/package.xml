<?xml version="1.0"?>
<package format="3">
  <name>neurochair_console</name>
  <version>0.1.0</version>
  <description>Set-up, calibration, stimuli and an operator's view for an EEG-driven wheelchair, in a browser.</description>
  <maintainer email="maintainers@neurochair.invalid">The neurochair project</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>nav_msgs</exec_depend>
  <exec_depend>neurochair</exec_depend>
  <exec_depend>neurochair_msgs</exec_depend>
  <exec_depend>neurochair_nodes</exec_depend>
  <exec_depend>python3-aiohttp</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-pil</exec_depend>
  <exec_depend>python3-shapely</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>std_srvs</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
