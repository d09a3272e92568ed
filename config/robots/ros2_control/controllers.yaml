# An example for the controller manager of a robot that is mapped by ../exoskeleton.yaml.
# Activate one of the two command controllers. Their messages carry no names, so `joints` must be in the
# mapping's order. Neither has a timeout: the hardware must brake by itself when commands stop.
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
