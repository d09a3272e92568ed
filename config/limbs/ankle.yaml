# The ankle, dorsiflexion positive; the knee is 0 when straight and positive in flexion.
# Muscles: OpenSim's gait2392 (Delp, Loan, Hoy, Zajac, Topp, Rosen, Thelen, Anderson, Seth; CC BY 3.0;
# Delp et al., IEEE Trans Biomed Eng 37:757, 1990), fitted by scripts/fit_anatomy.py.
version: 1
name: ankle
shape: -1.0
# The foot's weight depends on the rig, and the joint's own tissue resists: both are fitted.
offset: true
stiffness: true
all_muscles_required: false
joints:
  ankle: {range: [-0.7, 0.53]}
  knee: {range: [0.0, 2.1], default: 0.0, output: false}
aliases:
  tibialis_anterior: [tib_ant]
  gastrocnemius_medialis: [med_gas]
  gastrocnemius_lateralis: [lat_gas]
muscles:
  tibialis_anterior:
    max_force: 905.0
    optimal_length: 0.098
    tendon_length: 0.223
    pennation: 0.08727
    length:
      ankle: [0.3037632, -0.0419314, -0.0041404, 0.0039709]
    moment_arm:
      ankle: [0.0420597, 0.0092599, -0.0140342, -0.0066588]
  soleus:
    max_force: 3549.0
    optimal_length: 0.05
    tendon_length: 0.25
    pennation: 0.43633
    length:
      ankle: [0.291383, 0.0454158, -0.0074367, -0.0067447]
    moment_arm:
      ankle: [-0.0453428, 0.0156087, 0.018972, -0.0047085]
  gastrocnemius_medialis:
    max_force: 1558.0
    optimal_length: 0.06
    tendon_length: 0.39
    pennation: 0.29671
    length:
      ankle: [0.4507108, 0.0462262, -0.0052632, -0.0073144]
      knee: [0.0, -0.0233767, 0.0018046, 0.0005103]
    moment_arm:
      ankle: [-0.0461681, 0.0110376, 0.020963, -0.0033612]
      knee: [0.021468, 0.0010542, -0.0048946, 0.0007489]
  gastrocnemius_lateralis:
    max_force: 683.0
    optimal_length: 0.064
    tendon_length: 0.38
    pennation: 0.13963
    length:
      ankle: [0.447064, 0.0471073, -0.0058114, -0.0074093]
      knee: [0.0, -0.0234827, 0.0016683, 0.0008203]
    moment_arm:
      ankle: [-0.0470459, 0.0121728, 0.0211893, -0.0036027]
      knee: [0.0214691, 0.0032666, -0.0080391, 0.0014002]
