import sys

from myoexo_ros.process import main

sys.exit(main(sys.argv[1:]))
