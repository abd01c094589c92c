//go:build !purego

#include "textflag.h"

// A mark becomes the bit of its place among eight, which V16 holds.
#define PLACE(marks) \
	VCMTST marks.B16, marks.B16, marks.B16; \
	VAND   V16.B16, marks.B16, marks.B16

// func moveNEON(marks []byte, set []uint64)
TEXT ·moveNEON(SB), NOSPLIT, $0-48
	MOVD  marks_base+0(FP), R0
	MOVD  set_base+24(FP), R1
	MOVD  set_len+32(FP), R2
	VMOVQ $0x8040201008040201, $0x8040201008040201, V16
	VMOVI $0, V4.B16
	VMOVI $0, V5.B16
	VMOVI $0, V6.B16
	VMOVI $0, V7.B16
	CBZ   R2, done

word:
	VLD1   (R0), [V0.B16, V1.B16, V2.B16, V3.B16]
	VST1.P [V4.B16, V5.B16, V6.B16, V7.B16], 64(R0)
	PLACE(V0)
	PLACE(V1)
	PLACE(V2)
	PLACE(V3)
	VADDP  V1.B16, V0.B16, V0.B16 // adding neighbours three times over packs eight bytes into one
	VADDP  V3.B16, V2.B16, V2.B16
	VADDP  V2.B16, V0.B16, V0.B16
	VADDP  V0.B16, V0.B16, V0.B16
	VMOV   V0.D[0], R3
	MOVD   (R1), R4
	ORR    R4, R3
	MOVD.P R3, 8(R1)
	SUB    $1, R2
	CBNZ   R2, word

done:
	RET
