<?xml version="1.0"?>
<package format="3">
  <name>neurochair</name>
  <version>0.1.0</version>
  <description>Decoders, schemes, safety and simulator for an EEG-driven wheelchair, free of ROS.</description>
  <maintainer email="maintainers@neurochair.invalid">The neurochair project</maintainer>
  <license>Apache-2.0</license>

  <!-- Some libraries are beyond rosdep: see docs/install.md. -->
  <exec_depend>python3-jinja2</exec_depend>
  <exec_depend>python3-joblib</exec_depend>
  <exec_depend>python3-matplotlib</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-pil</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>python3-serial</exec_depend>
  <exec_depend>python3-shapely</exec_depend>
  <exec_depend>python3-sklearn</exec_depend>
  <exec_depend>python3-tqdm</exec_depend>
  <exec_depend>python3-yaml</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
