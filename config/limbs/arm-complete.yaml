# The arm with all 23 shoulder and elbow muscles. Four need electrodes; nmsk infers those without.
# Muscles: Holzbaur, Murray and Delp, Ann Biomed Eng 33:829 (2005), fitted by scripts/fit_anatomy.py.
# Segment masses: Winter, Biomechanics and Motor Control of Human Movement (1990).
version: 1
name: arm-complete
method: nmsk
shape: -1.0
joints:
  shoulder: {range: [-0.35, 2.1]}
  elbow: {range: [0.0, 2.27]}
segments:
  - {name: upper_arm, joint: shoulder, mass_fraction: 0.028}
  - {name: forearm, joint: elbow, mass_fraction: 0.022}
optional_muscles: [bicshort, bra, brd, trilat, trimed, anc, delt2, pecm1, pecm2, pecm3, lat1, lat2, lat3,
  tmaj, corb, supsp, infsp, subsc, tmin]
aliases:
  bicshort: [biceps_short]
  bra: [brachialis]
  brd: [brachioradialis]
  trilat: [triceps_lateral]
  trimed: [triceps_medial]
  anc: [anconeus]
  delt2: [deltoid_middle]
  pecm1: [pectoralis_clavicular]
  pecm2: [pectoralis_sternal]
  lat2: [latissimus]
  tmaj: [teres_major]
  corb: [coracobrachialis]
  supsp: [supraspinatus]
  infsp: [infraspinatus]
  subsc: [subscapularis]
  tmin: [teres_minor]
muscles:
  biceps:
    max_force: 624.3
    optimal_length: 0.1157
    tendon_length: 0.2723
    pennation: 0.0
    passive_limit: 0.12
    length:
      shoulder: [0.4301828, -0.0040594, -0.0040985, 0.0009213]
      elbow: [0.0, -0.0095851, -0.0155812, 0.0018015]
    moment_arm:
      shoulder: [0.0081445, -0.0031625, 0.002881, -0.0005078]
      elbow: [0.0133479, 0.0146776, 0.0123935, -0.0053682]
  triceps:
    max_force: 798.52
    optimal_length: 0.134
    tendon_length: 0.143
    pennation: 0.20944
    passive_limit: 0.12
    passive_scale: 0.25
    length:
      shoulder: [0.2774195, 0.0126256, 0.0118514, -0.0030284]
      elbow: [0.0, 0.0254314, -0.0023015, 0.0002159]
    moment_arm:
      shoulder: [-0.0151361, -0.0177601, 0.0129782, -0.0029335]
      elbow: [-0.0214453, -0.0096713, 0.0126271, -0.0035595]
  deltoid_anterior:
    max_force: 1142.6
    optimal_length: 0.0976
    tendon_length: 0.093
    pennation: 0.38397
    length:
      shoulder: [0.2041886, -0.0359704, -0.0147675, 0.0080814]
    moment_arm:
      shoulder: [0.0377043, 0.0246037, -0.0208829, -0.0005542]
  deltoid_posterior:
    max_force: 259.88
    optimal_length: 0.1367
    tendon_length: 0.038
    pennation: 0.31416
    length:
      shoulder: [0.1547766, 0.0262875, -0.0001323, -0.002176]
    moment_arm:
      shoulder: [-0.0302418, 0.0205348, -0.018222, 0.0083126]
  bicshort:
    max_force: 435.56
    optimal_length: 0.1321
    tendon_length: 0.1923
    pennation: 0.0
    length:
      shoulder: [0.3479797, -0.0183205, 0.0297294, -0.0057139]
      elbow: [0.0, -0.0095851, -0.0155812, 0.0018015]
    moment_arm:
      shoulder: [0.0154987, -0.0494389, 0.0078793, 0.0024716]
      elbow: [0.0133479, 0.0146776, 0.0123935, -0.0053682]
  bra:
    max_force: 987.26
    optimal_length: 0.0858
    tendon_length: 0.0535
    pennation: 0.0
    length:
      elbow: [0.1455963, -0.0076203, -0.0047836, 0.000157]
    moment_arm:
      elbow: [0.0110832, -0.0057726, 0.0162018, -0.0050508]
  brd:
    max_force: 261.33
    optimal_length: 0.1726
    tendon_length: 0.133
    pennation: 0.0
    length:
      elbow: [0.3313016, -0.0018632, -0.0322253, 0.00344]
    moment_arm:
      elbow: [0.0102109, 0.0322616, 0.0215281, -0.0090043]
  trilat:
    max_force: 624.3
    optimal_length: 0.1138
    tendon_length: 0.098
    pennation: 0.15708
    length:
      elbow: [0.1662123, 0.0254317, -0.0023021, 0.0002163]
    moment_arm:
      elbow: [-0.0214449, -0.0096764, 0.0126377, -0.0035649]
  trimed:
    max_force: 624.3
    optimal_length: 0.1138
    tendon_length: 0.0908
    pennation: 0.15708
    length:
      elbow: [0.1538401, 0.0254317, -0.0023021, 0.0002163]
    moment_arm:
      elbow: [-0.0214449, -0.0096764, 0.0126377, -0.0035649]
  anc:
    max_force: 350.0
    optimal_length: 0.027
    tendon_length: 0.018
    pennation: 0.0
    length:
      elbow: [0.0211652, 0.0116159, 0.0001838, -9.55e-05]
    moment_arm:
      elbow: [-0.0081706, -0.0142175, 0.0143993, -0.0040814]
  delt2:
    max_force: 1142.6
    optimal_length: 0.1078
    tendon_length: 0.1095
    pennation: 0.2618
    length:
      shoulder: [0.2188445, -0.0106543, -0.000932, -0.001776]
    moment_arm:
      shoulder: [0.0129934, -0.008566, 0.0170202, -0.003703]
  pecm1:
    max_force: 364.41
    optimal_length: 0.1442
    tendon_length: 0.0028
    pennation: 0.29671
    length:
      shoulder: [0.1205171, -0.034313, 0.0226768, -0.001943]
    moment_arm:
      shoulder: [0.0262812, -0.0112159, -0.0311471, 0.0114086]
  pecm2:
    max_force: 515.41
    optimal_length: 0.1385
    tendon_length: 0.089
    pennation: 0.43633
    length:
      shoulder: [0.1666232, -0.0330972, 0.040532, -0.0054775]
    moment_arm:
      shoulder: [0.025368, -0.0491632, -0.0173724, 0.0102695]
  pecm3:
    max_force: 390.55
    optimal_length: 0.1385
    tendon_length: 0.132
    pennation: 0.43633
    length:
      shoulder: [0.1766281, -0.0245529, 0.0489139, -0.0093663]
    moment_arm:
      shoulder: [0.026104, -0.1065085, 0.0391344, -0.0037133]
  lat1:
    max_force: 389.1
    optimal_length: 0.254
    tendon_length: 0.12
    pennation: 0.43633
    length:
      shoulder: [0.2507832, 0.0274282, 0.0065992, -0.0030089]
    moment_arm:
      shoulder: [-0.0242492, -0.0309775, 0.0343278, -0.0104766]
  lat2:
    max_force: 389.1
    optimal_length: 0.2324
    tendon_length: 0.1765
    pennation: 0.33161
    length:
      shoulder: [0.2863144, 0.0339826, 0.0103069, -0.0036386]
    moment_arm:
      shoulder: [-0.0322175, -0.0320354, 0.0279762, -0.007009]
  lat3:
    max_force: 281.66
    optimal_length: 0.2789
    tendon_length: 0.1403
    pennation: 0.36652
    length:
      shoulder: [0.3080727, 0.0339711, 0.0169813, -0.0050055]
    moment_arm:
      shoulder: [-0.0305979, -0.0500873, 0.0345718, -0.0067737]
  tmaj:
    max_force: 425.39
    optimal_length: 0.1624
    tendon_length: 0.02
    pennation: 0.27925
    length:
      shoulder: [0.1354303, 0.0242492, 0.01105, -0.0039313]
    moment_arm:
      shoulder: [-0.0240784, -0.0234985, 0.0137726, -0.0007255]
  corb:
    max_force: 242.46
    optimal_length: 0.0932
    tendon_length: 0.097
    pennation: 0.0
    length:
      shoulder: [0.1479956, -0.0222178, 0.0234597, -0.0027405]
    moment_arm:
      shoulder: [0.0179201, -0.0285927, -0.0116608, 0.0061412]
  supsp:
    max_force: 487.82
    optimal_length: 0.0682
    tendon_length: 0.0395
    pennation: 0.12217
    length:
      shoulder: [0.1120831, 0.0043048, -0.0010718, -0.0002082]
    moment_arm:
      shoulder: [-0.0036598, -0.0008348, 0.0040409, -0.0011]
  infsp:
    max_force: 1210.84
    optimal_length: 0.0755
    tendon_length: 0.0308
    pennation: 0.32289
    length:
      shoulder: [0.105517, -0.0037516, -0.0020729, 0.0008858]
    moment_arm:
      shoulder: [0.0040491, 0.0037515, -0.0027237, 0.0001196]
  subsc:
    max_force: 1377.81
    optimal_length: 0.0873
    tendon_length: 0.033
    pennation: 0.34907
    length:
      shoulder: [0.1092953, 0.010974, -0.0018571, -0.0008774]
    moment_arm:
      shoulder: [-0.0090585, -0.0056966, 0.0132195, -0.0032929]
  tmin:
    max_force: 354.25
    optimal_length: 0.0741
    tendon_length: 0.0713
    pennation: 0.41888
    length:
      shoulder: [0.1251062, -0.0005325, 0.0019106, -0.0005964]
    moment_arm:
      shoulder: [0.0004192, -0.0020642, -0.0006113, 0.0007772]
