# An example for the controller manager of a robot that is mapped by ../exoskeleton.yaml.
# Activate watchdog_controller together with one of the two command controllers. Their messages carry no names,
# so `joints` must be in the mapping's order. They repeat their last command for ever, so only the watchdog's
# count tells the hardware that the gate has stopped. docs/reference/robot.md says what the hardware must do with it.
controller_manager:
  ros__parameters:
    update_rate: 1000
    joint_state_broadcaster:
      type: joint_state_broadcaster/JointStateBroadcaster
    handle_broadcaster:
      type: force_torque_sensor_broadcaster/ForceTorqueSensorBroadcaster
    effort_controller:
      type: forward_command_controller/ForwardCommandController
    joint_position_controller:
      type: forward_command_controller/ForwardCommandController
    watchdog_controller:
      type: forward_command_controller/ForwardCommandController

joint_state_broadcaster:
  ros__parameters:
    update_rate: 200

# Remap /handle_broadcaster/wrench to /myoexo/handle/wrench.
handle_broadcaster:
  ros__parameters:
    update_rate: 200
    frame_id: handle
    interface_names:
      force:
        x: handle_sensor/force.x
        y: handle_sensor/force.y
        z: handle_sensor/force.z

# For `command: effort`.
effort_controller:
  ros__parameters:
    interface_name: effort
    joints: [shoulder_abduction, shoulder_flexion, shoulder_rotation, elbow_flexion]

# For `command: position`.
joint_position_controller:
  ros__parameters:
    interface_name: position
    joints: [shoulder_abduction, shoulder_flexion, shoulder_rotation, elbow_flexion]

# It claims the command interface watchdog/count, which the robot's <ros2_control> tag declares:
#   <gpio name="watchdog"><command_interface name="count"/></gpio>
watchdog_controller:
  ros__parameters:
    interface_name: count
    joints: [watchdog]
