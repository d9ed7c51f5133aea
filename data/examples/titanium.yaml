# A titanium alloy with small pores. The values are assumed round numbers, not measurements.
# kt-suite run pessard ciavarella -f titanium.yaml --out runs/titanium

# pessard: mean fully reversed amplitudes
tension_strength_mpa: 550
torsion_strength_mpa: 300     # below 550/sqrt(3), so Crossland's k is negative
tension_std_mpa: 35
defect_size_um: 200           # large enough to govern the strength alone
defect_strength_mpa: 260
failure_probability: 1e-3

# ciavarella: a row of your own Table 1, and a design point
materials_file: materials.csv # beside this file
material: assumed titanium
crack_size_um: 200
life_cycles: 1e5
