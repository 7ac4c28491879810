# Source A in docs/theory.md: what profile shift does to an involute pair.
# The same 12 and 24 teeth in each of the four classes of mesh.
version: 2
defaults: {type: involute, module: 3, teeth: [12, 24]}
pairs:
  - name: unshifted
    description: Twelve teeth are too few. The rack undercuts the pinion, and the pair warns.

  - name: zero-sum
    description: The pinion's shift ends the undercut. The gear gives as much back, so the centre distance stays.
    shift: [0.35, -0.35]

  - name: positive
    description: Both wheels gain thicker roots. The centres move apart, and the tips are shortened.
    shift: [0.6, 0.36]

  - name: negative
    description: With teeth to spare, a negative sum draws the centres together and raises the contact ratio.
    teeth: [28, 42]
    shift: [-0.1, -0.3]
