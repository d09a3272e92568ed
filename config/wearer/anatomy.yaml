# The simulated wearer's anatomy, written by scripts/fit_wearer_anatomy.py. SI units and radians.
# Fitted to OpenSim tables of the model of Holzbaur, Murray and Delp, Ann Biomed Eng 33:829-840 (2005),
# copyright 2005 Stanford University and VA Palo Alto Health Care System. The force-length curve is
# OpenSim's default for its Millard muscle. Moment arms are polynomials, constant term first.
version: 1
angles:
  shoulder: [-0.349066, 2.094395]
  elbow: [0.0, 2.268928]
force_length:
  fibre_length: [0.47, 0.68, 0.75, 0.95, 1.06, 1.15, 1.8]
  force: [0.010215, 0.72152, 0.826038, 0.995085, 0.992786, 0.892442, 0.000994]
segments:
  upper_arm: {mass: 2.0325, centre: 0.164502, inertia: 0.013409}
  forearm: {mass: 1.6725, centre: 0.183816, inertia: 0.022814}
muscles:
  BIClong:
    force: 624.3
    fibre: 0.1157
    tendon: 0.2723
    pennation: 0.0
    length: 0.430358
    shoulder: [0.008135, -0.002891, 0.002209, -3.4e-05, -0.000102]
    elbow: [0.012824, 0.020239, 0.000875, 0.002625, -0.001761]
  BICshort:
    force: 435.56
    fibre: 0.1321
    tendon: 0.1923
    pennation: 0.0
    length: 0.34802
    shoulder: [0.013989, -0.033432, -0.027373, 0.028767, -0.00625]
    elbow: [0.012824, 0.020239, 0.000875, 0.002625, -0.001761]
  BRA:
    force: 987.26
    fibre: 0.0858
    tendon: 0.0535
    pennation: 0.0
    length: 0.145982
    shoulder: [0.0, 0.0, 0.0, 0.0, 0.0]
    elbow: [0.01125, -0.00349, 0.00933, 0.000395, -0.001285]
  BRD:
    force: 261.33
    fibre: 0.1726
    tendon: 0.133
    pennation: 0.0
    length: 0.332125
    shoulder: [0.0, 0.0, 0.0, 0.0, 0.0]
    elbow: [0.011535, 0.018194, 0.050667, -0.029225, 0.004456]
  TRIlong:
    force: 798.52
    fibre: 0.134
    tendon: 0.143
    pennation: 0.20944
    length: 0.278314
    shoulder: [-0.015832, -0.009521, -0.004654, 0.007892, -0.001326]
    elbow: [-0.020153, -0.023398, 0.041059, -0.023289, 0.004348]
  TRIlat:
    force: 624.3
    fibre: 0.1138
    tendon: 0.098
    pennation: 0.15708
    length: 0.166614
    shoulder: [0.0, 0.0, 0.0, 0.0, 0.0]
    elbow: [-0.020152, -0.023403, 0.04107, -0.023295, 0.004348]
  TRImed:
    force: 624.3
    fibre: 0.1138
    tendon: 0.0908
    pennation: 0.15708
    length: 0.154242
    shoulder: [0.0, 0.0, 0.0, 0.0, 0.0]
    elbow: [-0.020152, -0.023403, 0.04107, -0.023295, 0.004348]
  ANC:
    force: 350.0
    fibre: 0.027
    tendon: 0.018
    pennation: 0.0
    length: 0.021493
    shoulder: [0.0, 0.0, 0.0, 0.0, 0.0]
    elbow: [-0.007923, -0.016849, 0.019851, -0.007864, 0.000834]
  DELT1:
    force: 1142.6
    fibre: 0.0976
    tendon: 0.093
    pennation: 0.383972
    length: 0.204419
    shoulder: [0.038367, 0.015447, 0.001384, -0.018081, 0.00431]
    elbow: [0.0, 0.0, 0.0, 0.0, 0.0]
  DELT2:
    force: 1142.6
    fibre: 0.1078
    tendon: 0.1095
    pennation: 0.261799
    length: 0.219051
    shoulder: [0.013395, -0.011748, 0.023143, -0.007912, 0.000947]
    elbow: [0.0, 0.0, 0.0, 0.0, 0.0]
  DELT3:
    force: 259.88
    fibre: 0.1367
    tendon: 0.038
    pennation: 0.314159
    length: 0.154504
    shoulder: [-0.029236, 0.00908, 0.007831, -0.011488, 0.004765]
    elbow: [0.0, 0.0, 0.0, 0.0, 0.0]
  PECM1:
    force: 364.41
    fibre: 0.1442
    tendon: 0.0028
    pennation: 0.296706
    length: 0.119722
    shoulder: [0.026504, -0.011782, -0.032389, 0.013536, -0.000704]
    elbow: [0.0, 0.0, 0.0, 0.0, 0.0]
  PECM2:
    force: 515.41
    fibre: 0.1385
    tendon: 0.089
    pennation: 0.436332
    length: 0.16586
    shoulder: [0.024048, -0.036059, -0.04617, 0.031853, -0.005158]
    elbow: [0.0, 0.0, 0.0, 0.0, 0.0]
  PECM3:
    force: 390.55
    fibre: 0.1385
    tendon: 0.132
    pennation: 0.436332
    length: 0.176926
    shoulder: [0.022974, -0.075517, -0.025175, 0.042251, -0.010587]
    elbow: [0.0, 0.0, 0.0, 0.0, 0.0]
  LAT1:
    force: 389.1
    fibre: 0.254
    tendon: 0.12
    pennation: 0.436332
    length: 0.251021
    shoulder: [-0.024945, -0.022585, 0.017037, -0.000592, -0.000944]
    elbow: [0.0, 0.0, 0.0, 0.0, 0.0]
  LAT2:
    force: 389.1
    fibre: 0.2324
    tendon: 0.1765
    pennation: 0.331613
    length: 0.2864
    shoulder: [-0.032779, -0.027026, 0.020143, -0.004221, 0.000252]
    elbow: [0.0, 0.0, 0.0, 0.0, 0.0]
  LAT3:
    force: 281.66
    fibre: 0.2789
    tendon: 0.1403
    pennation: 0.366519
    length: 0.308393
    shoulder: [-0.03019, -0.051738, 0.036984, -0.008457, 0.000461]
    elbow: [0.0, 0.0, 0.0, 0.0, 0.0]
  TMAJ:
    force: 425.39
    fibre: 0.1624
    tendon: 0.02
    pennation: 0.279253
    length: 0.135423
    shoulder: [-0.024493, -0.018894, 0.003622, 0.006818, -0.001786]
    elbow: [0.0, 0.0, 0.0, 0.0, 0.0]
  CORB:
    force: 242.46
    fibre: 0.0932
    tendon: 0.097
    pennation: 0.0
    length: 0.147592
    shoulder: [0.01759, -0.024917, -0.020147, 0.012677, -0.001589]
    elbow: [0.0, 0.0, 0.0, 0.0, 0.0]
  SUPSP:
    force: 487.82
    fibre: 0.0682
    tendon: 0.0395
    pennation: 0.122173
    length: 0.112139
    shoulder: [-0.003716, -0.00021, 0.002675, -9.0e-05, -0.000238]
    elbow: [0.0, 0.0, 0.0, 0.0, 0.0]
  INFSP:
    force: 1210.84
    fibre: 0.0755
    tendon: 0.0308
    pennation: 0.322886
    length: 0.105581
    shoulder: [0.00413, 0.002746, -0.000376, -0.001688, 0.000438]
    elbow: [0.0, 0.0, 0.0, 0.0, 0.0]
  SUBSC:
    force: 1377.81
    fibre: 0.0873
    tendon: 0.033
    pennation: 0.349066
    length: 0.109386
    shoulder: [-0.009368, -0.002875, 0.007673, 0.000519, -0.000852]
    elbow: [0.0, 0.0, 0.0, 0.0, 0.0]
  TMIN:
    force: 354.25
    fibre: 0.0741
    tendon: 0.0713
    pennation: 0.418879
    length: 0.125153
    shoulder: [0.000377, -0.00156, -0.001783, 0.001677, -0.000218]
    elbow: [0.0, 0.0, 0.0, 0.0, 0.0]
