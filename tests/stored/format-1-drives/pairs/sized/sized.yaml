version: 2
name: sized
export: {tolerance: 0.01, plots: false, arcs: true, workbook: false, dxf_version: R2010, plot_formats: [svg]}
pairs:
  - name: sized
    type: train
    stages:
      - {type: involute, teeth: [15, 53], module: 1.5, backlash: 0.09, face_width: 9, shift: balanced}
      - {type: involute, teeth: [19, 49], module: 1.5, backlash: 0.09, face_width: 22, shift: balanced}
    ratio: 9.0
    layout: coaxial
    stage_gap: 2.0
    output_torque: 40.0
    speed: 1450.0
    material: "16MnCr5"
