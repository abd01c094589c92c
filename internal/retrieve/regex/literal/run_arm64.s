//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Replace each byte of text by the bit of its place among eight, which V17 holds, if it is in the set, and by zero
// otherwise. V17 is also the bit of each high half. V18 keeps a byte's top bit in its index, which is then past the
// end of the table and gives zero, so a byte outside ASCII is in the set only by V19.
#define CLASSIFY(text) \
	VUSHR  $4, text.B16, V4.B16; \
	VTBL   V4.B16, [V17.B16], V4.B16; \
	VAND   V18.B16, text.B16, V5.B16; \
	VTBL   V5.B16, [V16.B16], V5.B16; \
	VAND   V5.B16, V4.B16, V4.B16; \
	VAND   V19.B16, text.B16, text.B16; \
	VORR   V4.B16, text.B16, text.B16; \
	VCMTST text.B16, text.B16, text.B16; \
	VAND   V17.B16, text.B16, text.B16

// func classify(f *vectorRunFinder, text *byte, masks *uint64, n int)
TEXT ·classify(SB), NOSPLIT, $0-32
	MOVD  f+0(FP), R0
	MOVD  text+8(FP), R1
	MOVD  masks+16(FP), R2
	MOVD  n+24(FP), R3
	FMOVQ vectorRunFinder_rows(R0), F16
	VMOVQ $0x8040201008040201, $0x8040201008040201, V17
	VMOVI $0x8f, V18.B16
	MOVBU vectorRunFinder_nonASCII(R0), R4
	VDUP  R4, V19.B16

loop:
	VLD1.P  64(R1), [V0.B16, V1.B16, V2.B16, V3.B16]
	CLASSIFY(V0)
	CLASSIFY(V1)
	CLASSIFY(V2)
	CLASSIFY(V3)
	VADDP   V1.B16, V0.B16, V0.B16 // adding neighbours three times over packs eight bytes into one
	VADDP   V3.B16, V2.B16, V2.B16
	VADDP   V2.B16, V0.B16, V0.B16
	VADDP   V0.B16, V0.B16, V0.B16
	FMOVD.P F0, 8(R2)
	SUB     $1, R3
	CBNZ    R3, loop
	RET
