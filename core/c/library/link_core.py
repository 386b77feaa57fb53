"""Tells PlatformIO which of the compiled cores suits the board."""

import sys
from pathlib import Path

from SCons.Script import Import

Import("env")
env = globals()["env"]


def folder_for(mcu: str, flags: str) -> str:
    """Among the Cortex-M chips, only the way in which floats are passed tells the cores apart."""
    if "-march=rv32imac" in flags:
        return "rv32imac"
    if "-mcpu=cortex-m" not in flags:
        return mcu
    for abi in ("hard", "softfp"):
        if f"-mfloat-abi={abi}" in flags:
            return f"cortex-m4/fpv4-sp-d16-{abi}"
    return "cortex-m0plus"


mcu = env.BoardConfig().get("build.mcu", "").lower()
folder = Path("src", folder_for(mcu, env.subst("$CCFLAGS $CFLAGS $LINKFLAGS"))).resolve()
if not (folder / "libtinyeki.a").is_file():
    sys.exit(f"tinyeki has no compiled core for {mcu}. It needs a Cortex-M or an RV32IMC chip.")
env.Append(LIBPATH=[str(folder)], LIBS=["tinyeki"])
