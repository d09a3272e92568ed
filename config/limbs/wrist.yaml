# The wrist with the thumb up: flexion toward the palm and deviation toward the little finger are positive.
# Muscles: Holzbaur, Murray and Delp, Ann Biomed Eng 33:829 (2005), fitted by scripts/fit_anatomy.py;
# the four compartments of edc, fds and fdp are lumped.
version: 1
name: wrist
shape: -1.0
# The hand's weight depends on the rig.
offset: true
joints:
  wrist_flexion: {range: [-1.05, 1.05], default: 0.0}
  wrist_deviation: {range: [-0.175, 0.437], default: 0.0}
optional_muscles: [pl, epb, epl, apl, fpl, edc, eip, edm, fds, fdp]
aliases:
  ecrb: [extensor_carpi_radialis_brevis]
  ecrl: [extensor_carpi_radialis_longus]
  ecu: [extensor_carpi_ulnaris]
  fcr: [flexor_carpi_radialis]
  fcu: [flexor_carpi_ulnaris]
  pl: [palmaris_longus]
  edc: [ed, extensor_digitorum]
  fds: [flexor_digitorum_superficialis]
muscles:
  ecrb:
    max_force: 100.52
    optimal_length: 0.0585
    tendon_length: 0.2223
    pennation: 0.15533
    length:
      wrist_flexion: [0.2826117, 0.0131692, -0.0011689, -3.34e-05]
      wrist_deviation: [0.0, 0.0129568, -0.0152597, 0.0016119]
    moment_arm:
      wrist_flexion: [-0.0131796, 0.0023867, 0.0001421, -5.23e-05]
      wrist_deviation: [-0.0130517, 0.0303063, 0.001629, -0.0140015]
  ecrl:
    max_force: 304.89
    optimal_length: 0.081
    tendon_length: 0.224
    pennation: 0.0
    length:
      wrist_flexion: [0.3090013, 0.009094, -0.0012668, 0.0004077]
      wrist_deviation: [0.0, 0.0210258, -0.0165868, 0.0047686]
    moment_arm:
      wrist_flexion: [-0.009041, 0.0021414, -0.0012244, 0.0008468]
      wrist_deviation: [-0.021187, 0.03285, -0.0133107, -3.36e-05]
  ecu:
    max_force: 93.17
    optimal_length: 0.0622
    tendon_length: 0.2285
    pennation: 0.06109
    length:
      wrist_flexion: [0.2989932, 0.0080751, 0.0001669, -0.0018071]
      wrist_deviation: [0.0, -0.024314, 0.0058522, 0.0034482]
    moment_arm:
      wrist_flexion: [-0.0079561, 0.0015567, 0.0059134, -0.0043551]
      wrist_deviation: [0.0243654, -0.0115744, -0.0232997, 0.0316063]
  fcr:
    max_force: 73.96
    optimal_length: 0.0628
    tendon_length: 0.244
    pennation: 0.05411
    length:
      wrist_flexion: [0.2947384, -0.0146829, -0.0010402, 0.0002999]
      wrist_deviation: [0.0, 0.0072111, 0.0011484, 0.00246]
    moment_arm:
      wrist_flexion: [0.014737, 0.0022492, -0.001101, -0.000406]
      wrist_deviation: [-0.007202, -0.0022312, -0.0103056, 0.0076586]
  fcu:
    max_force: 128.93
    optimal_length: 0.0509
    tendon_length: 0.265
    pennation: 0.21118
    length:
      wrist_flexion: [0.2981249, -0.0143704, -0.0014398, 7.06e-05]
      wrist_deviation: [0.0, -0.0217415, 0.009422, 0.0054248]
    moment_arm:
      wrist_flexion: [0.0143607, 0.0027997, -0.0002801, 7.05e-05]
      wrist_deviation: [0.0216567, -0.0175368, -0.0281156, 0.0218214]
  pl:
    max_force: 26.72
    optimal_length: 0.0638
    tendon_length: 0.2694
    pennation: 0.06981
    length:
      wrist_flexion: [0.3194781, -0.0222933, -0.0011284, 0.0012848]
      wrist_deviation: [0.0, 0.003594, 0.011879, -0.0011067]
    moment_arm:
      wrist_flexion: [0.0223331, 0.0046973, -0.0040252, -0.0048206]
      wrist_deviation: [-0.0035096, -0.0235752, -0.0048689, 0.0195184]
  epb:
    max_force: 14.2
    optimal_length: 0.0675
    tendon_length: 0.1155
    pennation: 0.12566
    length:
      wrist_flexion: [0.1796581, -0.0024543, 0.0001641, 0.000137]
      wrist_deviation: [0.0, 0.0216042, 0.0200993, -0.0331829]
    moment_arm:
      wrist_flexion: [0.0024527, -0.0004003, -0.0004042, 0.0001425]
      wrist_deviation: [-0.0222173, -0.0412725, 0.1591129, -0.1448877]
  epl:
    max_force: 39.46
    optimal_length: 0.054
    tendon_length: 0.2205
    pennation: 0.10472
    length:
      wrist_flexion: [0.2871684, 0.0071608, 0.0002364, -0.0007899]
      wrist_deviation: [0.0, 0.007099, 0.0111512, -0.0183383]
    moment_arm:
      wrist_flexion: [-0.0071542, -0.00035, 0.0023412, -0.0002421]
      wrist_deviation: [-0.0072843, -0.0223118, 0.07226, -0.0449053]
  apl:
    max_force: 59.53
    optimal_length: 0.0713
    tendon_length: 0.1295
    pennation: 0.1309
    length:
      wrist_flexion: [0.1995253, -0.0083603, -0.0015047, -0.0005706]
      wrist_deviation: [0.0, 0.0206852, 0.0302437, -0.0445571]
    moment_arm:
      wrist_flexion: [0.0084256, 0.0031823, 0.0014337, -0.0003424]
      wrist_deviation: [-0.0214955, -0.0616234, 0.211092, -0.1904613]
  fpl:
    max_force: 77.2
    optimal_length: 0.0552
    tendon_length: 0.1938
    pennation: 0.12217
    length:
      wrist_flexion: [0.2655444, -0.0138356, -0.0010096, -0.0010298]
      wrist_deviation: [0.0, 0.0057724, 0.0327211, -0.0331748]
    moment_arm:
      wrist_flexion: [0.0138956, 0.0005858, 0.0028357, 0.0028246]
      wrist_deviation: [-0.0058627, -0.0636039, 0.1028216, -0.0260449]
  edc:
    max_force: 100.73
    optimal_length: 0.06769
    tendon_length: 0.32493
    pennation: 0.05009
    length:
      wrist_flexion: [0.4182096, 0.0154162, -0.0016749, -0.0003643]
      wrist_deviation: [0.0, -0.0032746, -0.0096464, -0.0015976]
    moment_arm:
      wrist_flexion: [-0.0154231, 0.0043839, 0.0012685, -0.0020593]
      wrist_deviation: [0.003364, 0.0200724, 0.0089377, -0.0172357]
  eip:
    max_force: 21.7
    optimal_length: 0.0589
    tendon_length: 0.186
    pennation: 0.10472
    length:
      wrist_flexion: [0.2595604, 0.014727, -0.000205, -0.0001773]
      wrist_deviation: [0.0, 0.0049485, -0.0127705, -0.0001538]
    moment_arm:
      wrist_flexion: [-0.0146792, 0.0005599, 0.0008199, -0.0001201]
      wrist_deviation: [-0.0048339, 0.0258028, -0.0135267, 0.0293741]
  edm:
    max_force: 25.25
    optimal_length: 0.0675
    tendon_length: 0.322
    pennation: 0.05236
    length:
      wrist_flexion: [0.3991814, 0.0109389, -0.0008356, 1.89e-05]
      wrist_deviation: [0.0, -0.0121966, -0.0058089, 0.006856]
    moment_arm:
      wrist_flexion: [-0.0108717, 0.0019671, 0.0001269, -4.6e-06]
      wrist_deviation: [0.0122107, 0.0106005, -0.0178789, 0.0275002]
  fds:
    max_force: 226.72
    optimal_length: 0.07518
    tendon_length: 0.30119
    pennation: 0.10154
    length:
      wrist_flexion: [0.3926199, -0.0140665, -0.0028048, -0.0004033]
      wrist_deviation: [0.0, 0.000451, 0.0031493, 0.0029842]
    moment_arm:
      wrist_flexion: [0.0141926, 0.0069378, 0.0006511, -0.0025847]
      wrist_deviation: [-0.0003526, -0.0060346, -0.0176723, 0.0223759]
  fdp:
    max_force: 293.65
    optimal_length: 0.07836
    tendon_length: 0.28771
    pennation: 0.12205
    length:
      wrist_flexion: [0.3805945, -0.0116358, -0.0025527, -0.0004087]
      wrist_deviation: [0.0, -0.0006807, 0.0016896, 0.0029878]
    moment_arm:
      wrist_flexion: [0.0117613, 0.0060473, 0.0006952, -0.0018537]
      wrist_deviation: [0.0007888, -0.0034239, -0.0170235, 0.0211644]
