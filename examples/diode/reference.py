"""Makes up measured.csv from the diode equation, and fits it with SciPy. Neither ngspice nor Glissade plays a part."""
import math
import random
from pathlib import Path

from scipy.optimize import curve_fit  # type: ignore

THERMAL_VOLTAGE = 1.380649e-23 * 300.15 / 1.602176634e-19  # at 27 °C, as SPICE has it


def voltages(currents: list[float], nanoamps: float, emission: float, ohms: float) -> list[float]:
    return [emission * THERMAL_VOLTAGE * math.log1p(amps / (1e-9 * nanoamps)) + ohms * amps for amps in currents]


currents = [10 ** (step / 4 - 5) for step in range(17)]
true = voltages(currents, 2.5, 1.75, 0.6)
errors = [round(0.0005 + 0.001 * volts, 4) for volts in true]
meter = random.Random(0)
measured = [round(meter.gauss(volts, error), 4) for volts, error in zip(true, errors)]
rows = [f"{amps:.4g},{volts:.4f},{error:.4f}\n" for amps, volts, error in zip(currents, measured, errors)]
Path(__file__).with_name("measured.csv").write_text("amps,volts,sd\n" + "".join(rows))

best, covariance = curve_fit(voltages, currents, measured, p0=[1, 1.5, 1], sigma=errors, absolute_sigma=True)
for i, name in enumerate(["IS (nA)", "N", "RS"]):
    print(f"{name:8}{best[i]:.6g} ± {math.sqrt(covariance[i, i]):.4g}")
