"""Builds a sketch as platform.txt does, and sets its flags as the vendors' platforms do."""

from pathlib import Path

from SCons.Script import Default, DefaultEnvironment

env = DefaultEnvironment()
core = Path(env.PioPlatform().get_dir(), "cores", "qemu")
tools = env.BoardConfig().get("build.tools")
flags = env.BoardConfig().get("build.flags").split()

env.Replace(
    AR=f"{tools}ar",
    CC=f"{tools}gcc",
    CXX=f"{tools}g++",
    RANLIB=f"{tools}ranlib",
    PROGNAME="firmware",
    PROGSUFFIX=".elf",
)
env.Append(
    CCFLAGS=[*flags, f"@{core / 'compile.flags'}"],
    CPPPATH=[str(core)],
    LINKFLAGS=[*flags, f"@{core / 'link.flags'}", f"-Wl,-T{core / 'link.ld'}"],
    LIBS=["gcc"],
)
env.ConvertInoToCpp()
env.BuildSources("$BUILD_DIR/core", str(core))
Default(env.BuildProgram())
