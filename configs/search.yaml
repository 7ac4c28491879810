# A sweep alone makes a catalogue. With select, it searches.
version: 2
defaults: {type: involute, face_width: 20}
pairs:
  - name: change-gears
    module: 1.5
    teeth: [24, 24]
    sweep:
      teeth_2: [36, 48]

  - name: stage
    description: The smallest housing and the lowest stress pull apart, so the answer is a front.
    torque: 60
    shift: balanced
    sweep:
      module: [1.5, 2, 2.5, 3]
      teeth_1: {from: 14, to: 30}
      teeth_2: {from: 40, to: 95}
      shift_sum: {from: 0, to: 1, step: 0.25}
    require:
      ratio: {min: 2.95, max: 3.05}
      contact_ratio: {min: 1.4}
    select: {minimize: [center_distance, max_contact_stress], keep: 3}
