# yaml-language-server: $schema=./gearwright.schema.json
#
# Run it with:  gearwright run gears.yaml
# Units: mm, degrees, N·m, MPa, rpm. A per-wheel key takes [wheel 1, wheel 2].
version: 2

# export: {drawings: true, solids: [stl]}

defaults:                       # for every pair that has the key
  face_width: 20

pairs:
  - name: first-stage
    type: involute
    module: 2
    teeth: [20, 59]
    center_distance: 80
    shift: auto                 # equal sliding at both roots, moved if a check asks for it
    backlash: 0.08
    bore: [15, 30]
    torque: 40
    speed: 1450
    # material: 16MnCr5         # asks for a rating of the teeth
    require:                    # any column of summary.csv; a miss fails the run
      ratio: {min: 2.9, max: 3.1}

  - name: oil-pump
    type: epicycloid
    carrier: integral           # a one-piece outer rotor; `pockets` gives it loose rollers
    teeth: 6
    pin_circle_diameter: 56
    pin_diameter: 12
    eccentricity: 2.8           # or `max`
    clearance: 0.03
    bore: 12
    rim_diameter: 70
    speed: 1500
    pressure: 5 bar
