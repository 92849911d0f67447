"""The options of the commands, in groups."""

# Each option is (name, form of its value, help). Those with no form are switches.
Options = tuple[tuple[str, str | None, str], ...]

READING: Options = (
    ("--domain", "depth|time", "needed when the file cannot say, as SEG-Y cannot"),
    ("--velocity-type", "interval|rms|average", "needed for time; interval for depth"),
    ("--velocity-unit", "m/s|km/s|ft/s", "default: judged from the values"),
    ("--inline-byte", "N", "SEG-Y header byte of the inline number"),
    ("--crossline-byte", "N", "SEG-Y header byte of the crossline number"),
    ("--geometry", "cube|line", "default: judged from the SEG-Y headers"),
    ("--sample-format", "ibm|ieee", "if a SEG-Y header mislabels its floats"),
    ("--sample-interval", "X", "vertical step, in m or ms"),
    ("--first-sample", "X", "level of the first sample, in m or ms"),
    ("--depth-unit", "m|ft", "unit of the file's depths"),
    ("--variable", "NAME", "which variable of a store or a netCDF file"),
    ("--no-check-values", None, "accept values that do not look like P-wave velocity"),
)
BARE: Options = (
    ("--shape", "N,N[,N]", "of a raw binary file, from its slowest axis to its fastest"),
    ("--spacing", "X[,X[,X]]", "step along each axis of a raw or .npy file, in m or ms"),
    ("--dtype", "TYPE", "float32 (default), float64, big-float32 or big-float64"),
    ("--vertical-axis", "first|last", "of a raw or .npy file; default: last"),
    ("--cdp-step", "N", "grid picks at every Nth CDP or line; default: 1"),
    ("--cdps-per-inline", "N", "unfold the CDP numbers of 3D picks into a cube"),
)
SMOOTHING: Options = (
    ("--smoothing", "S", "in s; 0 is plain Dix; default: 0.2 for rms, 0 for average"),
    ("--lateral-smoothing", "N", "before Dix, smooth over N traces to each side"),
)
CONDITIONING: Options = (
    *SMOOTHING,
    ("--delta", "NUMBER|FILE", "Thomsen delta: a number, a depth profile, or a volume"),
    ("--scale", "NUMBER", "multiply the velocity of rock"),
    ("--restretch", None, "in a depth model, keep travel times and let corrections move depths"),
    ("--datum", "M", "height above sea level of the file's zero time or depth"),
    ("--top-velocity", "M/S", "velocity between the datum and the first sample"),
)
CHECKSHOTS: Options = (
    ("--checkshot", "FILE", "tie the velocity to this well"),
    ("--well-xy", "X,Y", "the well's map position"),
    ("--well-lines", "IL,XL|CDP", "or its line numbers"),
    ("--well-name", "NAME", "which well, in a file of several"),
    ("--checkshot-columns", "NAMES", "if the file does not say, such as tvdss,twt or md_ft,owt"),
    ("--kb", "M", "height of the rig floor, for md and tvd"),
)
FIT: Options = (("--fit", "scale|delta|drift", "what to fit; default: scale"),)
OUTPUT: Options = (
    ("--output-domain", "depth|time", "default: depth; time adds a depth variable"),
    ("--dz", "M", "depth step; default: a round number near the input's"),
    ("--dt", "S", "time step, in s"),
    ("--keep-velocity", None, "also store the velocity that was used"),
)
PARAM: Options = (("--param", "KEY=VALUE", "set a parameter of the model; may be repeated"),)
MODEL: Options = (("--model", "NAME", "see `seisporo models`; default: bounds"), *PARAM)
CUBE_ROCK: Options = (
    ("--clay", "NUMBER|FILE", "fraction of the rock, a depth profile, or a volume"),
    ("--clay-domain", "depth|time", "of a clay volume; default: the velocity's"),
    ("--seabed", "auto|none|M|FILE", "where water ends: a depth or a horizon; default: auto"),
    ("--seabed-domain", "depth|time", "of a horizon file that does not say"),
)
STRESS: Options = (
    ("--stress", "MPA|FILE", "net stress; default: from depth below the seabed"),
    ("--overpressure", "MPA|FILE", "pore pressure above hydrostatic"),
    ("--overpressure-zone", "TOP,BASE,MPA", "the same between two depths; may be repeated"),
    ("--trend", "KEY=VALUE", "set a parameter of the compaction trend; may be repeated"),
)
KEEPING: Options = (
    ("--keep-stress", None, "also write the net stress"),
    ("--keep-trend", None, "also write the porosity of the compaction trend"),
    ("--keep-overpressure", None, "also write the overpressure that porosity implies"),
)
CALIBRATION: Options = (
    ("--calibration", "NAME|FILE", "north-sea, or from `seisporo calibrate`; adds q10 and q90"),
    ("--velocity-error", "SHARE", "widen them for one standard deviation, such as 0.05"),
)
DENSITIES: Options = (
    ("--matrix-density", "G/CM3", "for density porosity; default: the model's"),
    ("--fluid-density", "G/CM3", "likewise"),
)
FITTING: Options = (
    ("--clay", "NUMBER", "where the fit of the effective clay starts; default: the model's"),
    ("--bin", "M", "length over which logs are averaged; default: 50"),
    ("--cube", "FILE", "fit its velocity at the wells: a store with velocity, or a depth model"),
    ("--domain", "depth", "of such a file, if it cannot say"),
    ("--reach", "X", "of the correction near wells, in map units; 0 for none; default: 3000"),
)
CALIBRATION_OUTPUT: Options = (
    ("--credit", "TEXT", "whose data this is, to keep in the file"),
    ("--overwrite", None, "replace OUT.toml if it exists"),
)
CONFIG: Options = (
    ("--config", "JOB.toml", "read options and zones from a job file, or from a store"),
)
LOG: Options = (
    ("--kb", "M", "height of the rig floor above sea level; default: the header's"),
    ("--water-depth", "M", "on land, minus the height of the ground; default: the header's"),
    ("--survey", "FILE", "deviation survey; default: a vertical well"),
    ("--well-xy", "X,Y", "map position of the wellhead; default: the header's"),
    ("--well-name", "NAME", "which well, in a table of several"),
    ("--add-log", "FILE", "take further curves from this file; may be repeated"),
)
CURVES: Options = (
    ("--depth-curve", "NAME", "measured depth"),
    ("--depth-unit", "m|ft", "if the file does not say"),
    ("--sonic", "NAME", "slowness or velocity of the P-wave"),
    ("--sonic-unit", "UNIT", "us/ft, us/m, m/s, km/s or ft/s"),
    ("--density", "NAME|none", "bulk density"),
    ("--gamma-ray", "NAME|none", "in any unit"),
    ("--caliper", "NAME|none", "hole diameter"),
)
PETROPHYSICS: Options = (
    ("--clay", "NUMBER|gr|FILE", "fraction of the rock, from gamma ray, or a depth profile"),
    ("--gr-lines", "[TOP,BASE,]SAND,SHALE", "gamma ray of each; may be repeated; default: picked"),
    ("--clay-mapping", "mineral|linear", "of the gamma-ray index; default: mineral"),
    *DENSITIES,
    ("--bit-size", "INCHES", "default: its curve, or judged from the caliper"),
    ("--washout", "INCHES", "over bit size, beyond which the hole is bad; default: 2"),
    ("--reject-bad-hole", None, "blank sonic and density there; by default it is only marked"),
)
LOG_SCALE: Options = (
    ("--checkshot", "FILE", "scale the sonic to its times"),
    ("--checkshot-columns", "NAMES", "if the file does not say, such as tvdss,twt or md_ft,owt"),
    ("--top-velocity", "M/S", "from sea level to the sonic, for two-way time with no checkshot"),
    ("--upscale", "M", "average the logs over this length"),
    ("--upscale-method", "backus|slowness", "default: backus"),
)
WELL_OUTPUT: Options = (
    ("--cube", "STORE", "add the values of a mapped cube or line along the well"),
    ("--overwrite", None, "replace OUT if it exists"),
)
INTERVAL: Options = (("--top", "M", "measured depth"), ("--base", "M", "measured depth"))
REGION: Options = (
    ("--inline-range", "FIRST,LAST", "map only these inlines"),
    ("--crossline-range", "FIRST,LAST", "and these crosslines"),
    ("--cdp-range", "FIRST,LAST", "or these CDPs of a line"),
    ("--min-depth", "M", "first depth"),
    ("--max-depth", "M", "last depth; default: that of the deepest trace"),
    ("--min-time", "S", "first time, with --output-domain time"),
    ("--max-time", "S", "last time"),
)
QUIET: Options = (("--quiet", None, "print only warnings and errors"),)
RUNNING: Options = (
    ("--workers", "N", "threads; default: one for each core"),
    ("--scheduler", "ADDRESS|FILE", "run on this dask.distributed cluster instead"),
    ("--tile-traces", "N", "most traces in a tile, which is one task and one object"),
    ("--resume", None, "keep the finished tiles of the same job, if there are any"),
    ("--overwrite", None, "replace OUT.zarr if it is a seisporo store"),
    *QUIET,
)
EXPORT: Options = (
    ("--variable", "NAME", "default: porosity"),
    ("--overwrite", None, "replace OUT.sgy if it exists"),
    *QUIET,
)
PICTURE: Options = (
    (
        "--kind",
        "KIND",
        "of a store: slice, bounds, quantiles, drift; of a velocity file: slice, rms; of a well's "
        "result: well, against-density, crossplot; of a model: surfaces, porosity-clay; "
        "default: the first",
    ),
    ("--limits", "LOW,HIGH", "of the colour scale; default: from the slice"),
    ("--overwrite", None, "replace OUT.png if it exists"),
)
PLACE: Options = (
    ("--inline", "N", "default: the middle one"),
    ("--crossline", "N", "or this crossline"),
    ("--depth", "M", "or the nearest depth"),
    ("--time", "S", "or the nearest time"),
    ("--cdp", "N", "the trace of a line, for rms"),
)
MODEL_CURVES: Options = (
    ("--model", "NAME", "on a crossplot; may be repeated; default: bounds"),
    *PARAM,
    ("--clay", "NUMBER", "on a crossplot; default: the model's"),
    ("--stress", "MPA", "for the models that take it"),
    ("--velocity", "M/S", "for porosity-clay; default: 3000"),
)
REPORT: Options = (
    ("--slices", "N", "to step through in each direction; default: 9"),
    ("--overwrite", None, "replace OUT.html if it exists"),
)
REPEATABLE = frozenset({"--param", "--trend", "--overpressure-zone", "--add-log", "--gr-lines"})
JSON: Options = (("--json", None, "print it for a program"),)
