import sys

from myoexo_ros.bringup.process import main

sys.exit(main(sys.argv[1:]))
