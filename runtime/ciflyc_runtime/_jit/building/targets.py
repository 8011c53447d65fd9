"""What LLVM must know of each target. All get an ELF file, of which only the code is kept."""

from collections.abc import Mapping
from typing import NamedTuple

from ..running import host

# A block must hold nothing but code, and call nothing that the loader does not link. Windows has no
# red zone below the stack, and needs each new page of the stack to be touched in turn.
_ATTRIBUTES = 'nounwind noredzone "no-builtins" "no-jump-tables"="true" "probe-stack"="inline-asm"'


class Target(NamedTuple):
    triple: str
    processor: str  # the oldest of its kind, so that the code runs on all
    features: str
    vector_features: Mapping[int, str]  # for each width that the oldest processor lacks
    convention: str
    attributes: str

    def features_for(self, width: int) -> str:
        return self.vector_features.get(width, self.features)


_X86 = Target(
    triple="x86_64-unknown-linux-gnu",
    processor="x86-64",
    features="",
    vector_features={4: "+avx2", 8: "+avx512f,+avx512vl,+avx512dq,+avx512bw"},
    convention="ccc",
    attributes=_ATTRIBUTES,
)
# Apple and Microsoft reserve the register x18, and Apple wants x29 to point at a frame. Apple's
# convention differs otherwise only for variadic calls, for arguments on the stack and for integers
# under 32 bits. No call to or from C has any of these, so all systems run the same code.
_ARM = Target(
    triple="aarch64-unknown-linux-gnu",
    processor="generic",
    features="+neon,+reserve-x18",
    vector_features={},
    convention="ccc",
    attributes=f'{_ATTRIBUTES} "frame-pointer"="non-leaf"',
)

TARGETS = {host.X86: _X86, host.X86_WINDOWS: _X86._replace(convention="win64cc"), host.ARM: _ARM}
