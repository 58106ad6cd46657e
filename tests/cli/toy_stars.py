"""Stars whose every property is known, in hydrostatic balance, written as MESA and GYRE would."""
import functools

import numpy as np
import yaml
from scipy.integrate import solve_ivp

G, MSUN, RSUN, LSUN, SIGMA, GAS = 6.6743e-8, 1.98841e33, 6.957e10, 3.828e33, 5.670374e-5, 1.35e8
DEFAULT_COLUMNS = "zone mass logR logT logRho logP"

# The centre's density and temperature, the K of a cold pressure Kρ², the luminosity in Lsun, and
# the zones, in pressure scale heights from the centre.
KINDS = {
    "sun": (100, 1.4e7, 0, 1, [(7.5, 99)]),
    "core": (3, 1.5e7, 0, 1e4, [(-99, 1.6), (11, 11.6)]),
    "dwarf": (90, 7e6, 0, 1e-2, [(-99, 99)]),
    "giant": (1e-2, 1e6, 0, 1e2, [(1.2, 99)]),
    "shell": (30, 1.2e7, 0, 10, [(3, 6)]),
    "planet": (4, 1.6e4, 2e12, 1e-8, [(-99, 99)]),
    "radiative": (100, 1.4e7, 0, 1, []),
}


class Star:
    """P = Kρ² + Rρ T, with c_v = 3R/2. Its arrays run from the centre outwards."""

    def __init__(self, kind):
        density, temperature, self.cold, luminosity, self.zones = KINDS[kind]
        self.pressure = self.cold * density**2 + GAS * density * temperature
        depth = np.geomspace(1e-5, 22 if self.cold else 17, 4000)
        first = np.sqrt(1.5e-5 * self.pressure / (np.pi * G * density**2))
        start = np.log([first, 4 * np.pi / 3 * density * first**3, temperature])
        r, m, t = np.exp(solve_ivp(self.slopes, depth[[0, -1]], start, t_eval=depth, rtol=1e-8,
                                   atol=1e-10).y)
        at = self.state(depth, t)
        g, inside = G * m / r**2, np.maximum(-self.outside(depth), 0)
        share = np.exp(-1.5 * inside)
        # All of it is made near the centre, by burning.
        heat = luminosity * LSUN * 20 / m[-1] * np.exp(-20 * m / m[-1])
        total = -luminosity * LSUN * np.expm1(-20 * m / m[-1])
        excess = at["grada"] - at["gradT"] - 1e-7 * (inside > 0)
        flux = share * total / (4 * np.pi * r**2)
        self.at = at | dict(
            r=r, m=m, T=t, g=g, L=total, carried=(1 - share) * total, share=share, heat=heat,
            gradr=at["gradT"] / share, convects=1.0 * (inside > 0),
            N2=g**2 * at["rho"] / at["P"] * at["delta"] * excess, omega=0 * r + 3e-6,
            opacity=16 * SIGMA * t**4 * at["gradT"] * g / (3 * flux * at["P"]))
        self.radius, self.mass, self.luminosity = r[-1], m[-1], total[-1]
        self.edges = [np.interp(zone, depth, r / r[-1]) for zone in self.zones]

    def outside(self, depth):
        """The scale heights to the nearest zone; negative within one."""
        return np.min([np.maximum(low - depth, depth - high) for low, high in self.zones]
                      + [9 + 0 * depth], axis=0)

    def state(self, depth, t):
        p = self.pressure * np.exp(-depth)
        rho = 2 * p / (GAS * t + np.sqrt((GAS * t)**2 + 4 * self.cold * p))
        chi_t = GAS * rho * t / p
        chi_rho = 2 - chi_t
        gamma = chi_rho + 2 / 3 * chi_t
        grada = 2 / 3 / gamma
        return dict(P=p, rho=rho, chiT=chi_t, chiRho=chi_rho, gamma1=gamma, grada=grada,
                    cp=1.5 * GAS * gamma / chi_rho, delta=chi_t / chi_rho,
                    gradT=grada + 0.17 * np.expm1(-3 * np.maximum(self.outside(depth), 0)))

    def slopes(self, depth, logs):
        r, m, t = np.exp(logs)
        at = self.state(depth, t)
        height = at["P"] * r**2 / (G * m * at["rho"])
        return height / r, 4 * np.pi * r**2 * at["rho"] * height / m, -at["gradT"]

    def value(self, name, x):
        """At fractions of the radius."""
        r, values = np.asarray(x, float) * self.radius, self.at[name]
        if (values > 0).all():
            return np.exp(np.interp(r, self.at["r"], np.log(values)))
        return np.interp(r, self.at["r"], values)

    def mesa_columns(self, cells=400):
        """By the names of profile_columns.list, surface first."""
        x = np.sin(np.linspace(np.pi / 2, 0, cells + 1))
        middle = np.cbrt((x[:-1]**3 + x[1:]**3) / 2)
        face, cell = (functools.partial(self.value, x=at) for at in (x[:-1], middle))

        def log(values):
            return np.log10(np.maximum(values, 1e-99))

        r, m, n2, moves = face("r"), face("m"), face("N2"), 1.0 * (face("N2") < 0)
        n, unit = np.sqrt(np.maximum(n2, 0)), 3 * G * self.mass / self.radius**3
        return dict(
            {name: cell(name) for name in "chiT chiRho cp gamma1 grada opacity".split()},
            **{name: face(name) for name in "gradT gradr omega".split()},
            zone=np.arange(cells) + 1, mass=m / MSUN, logR=log(r / RSUN), logT=log(cell("T")),
            logRho=log(cell("rho")), logP=log(cell("P")), r_div_R=x[:-1], log_mass=log(m / MSUN),
            xq=1 - m / self.mass, g_div_r=face("g") / r, logT_face=log(face("T")),
            log_P_face=log(face("P")), gamma3=5 / 3 + 0 * r, cv=1.5 * GAS + 0 * r,
            csound=np.sqrt(cell("gamma1") * cell("P") / cell("rho")), grada_face=face("grada"),
            log_CpT=log(cell("cp") * cell("T")), gradr_sub_grada=face("gradr") - face("grada"),
            gradT_div_gradr=face("share"), brunt_N2=n2, brunt_A=n2 * r / face("g"), brunt_N=n,
            log_brunt_N2=log(n2), brunt_N2_dimensionless=n2 / unit, mix_type=moves,
            brunt_frequency=n * 86400 / (2 * np.pi), log_brunt_nu=log(n * 1e6 / (2 * np.pi)),
            log_conv_vel=log(1e4 * moves), sch_stable=1 - moves, log_omega=log(face("omega")),
            v_rot=face("omega") * r / 1e5, j_rot=face("omega") * r**2 / 1.5, pp=cell("heat"),
            luminosity=face("L") / LSUN, logL=log(face("L") / LSUN),
            lum_conv=face("carried") / LSUN, conv_L_div_L=1 - face("share"),
            log_Lrad_div_L=log(face("share")))

    def write_mesa(self, path, extra="", names=DEFAULT_COLUMNS, rows=slice(None), **replaced):
        columns = self.mesa_columns() | replaced
        header = dict(num_zones=len(columns["zone"]), photosphere_r=self.radius / RSUN,
                      photosphere_L=self.luminosity / LSUN, star_mass=self.mass / MSUN, msun=MSUN,
                      rsun=RSUN, lsun=LSUN)
        names = f"{names} {extra}".split()
        top = [range(1, len(header) + 1), header, header.values(), [], range(1, len(names) + 1),
               names]
        table = np.transpose([columns[name] + 0 * columns["zone"] for name in names])
        np.savetxt(path, table[rows], fmt="%.12e", comments="",
                   header="\n".join(" ".join(map(str, line)) for line in top))
        return path

    def write_gyre(self, path, rotation=0):
        x = np.sin(np.linspace(0.005, np.pi / 2, 400))
        known = [self.value(name, x)
                 for name in "r m L P T rho gradT N2 gamma1 grada delta opacity".split()]
        np.savetxt(path, np.transpose([np.arange(400) + 1, *known, *[0 * x] * 5, 0 * x + rotation]),
                   header=f"400 {self.mass} {self.radius} {self.luminosity} 101", comments="")
        return path


toy = functools.cache(Star)


def checked(stiles, config, **options):
    """The output of `check`, and what it took from the model, as numbers."""
    text = stiles("check", config, **options).stdout
    taken = yaml.load(text, yaml.CSafeLoader)["star"]["table"]["taken"]
    return text, {name: values if name in ("fingerprint", "format", "notes") else
                  np.array(values, float) for name, values in taken.items()}
