"""The robot's URDF, its mapping to the wearer's arm, and its kinematics."""
