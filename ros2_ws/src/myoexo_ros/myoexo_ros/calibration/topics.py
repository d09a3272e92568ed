"""The calibration node's own topic."""

from std_msgs.msg import String

from myoexo_ros.topics import latched

CALIBRATION_STATUS = latched("myoexo/calibration/status", String)
