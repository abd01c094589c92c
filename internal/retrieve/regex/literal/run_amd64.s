//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Set a bit in to for each of the 32 bytes at from(SI) that is in the set. A shuffle by a byte outside ASCII gives
// zero, so such a byte is in the set only by its own top bit.
#define CLASSIFY(from, to) \
	VMOVDQU   from(SI), Y5; \
	VPSRLW    $4, Y5, Y6; \
	VPAND     Y2, Y6, Y6; \
	VPSHUFB   Y6, Y1, Y6; \
	VPSHUFB   Y5, Y0, Y7; \
	VPAND     Y6, Y7, Y7; \
	VPCMPEQB  Y6, Y7, Y7; \
	VPAND     Y3, Y5, Y5; \
	VPOR      Y5, Y7, Y7; \
	VPMOVMSKB Y7, to

// func classify(f *vectorRunFinder, text *byte, masks *uint64, n int)
TEXT ·classify(SB), NOSPLIT, $0-32
	MOVQ           f+0(FP), AX
	MOVQ           text+8(FP), SI
	MOVQ           masks+16(FP), DI
	MOVQ           n+24(FP), CX
	VBROADCASTI128 vectorRunFinder_rows(AX), Y0
	VPBROADCASTB   vectorRunFinder_nonASCII(AX), Y3
	MOVQ           $0x8040201008040201, DX          // the bit of each high half
	VMOVQ          DX, X1
	VPBROADCASTQ   X1, Y1
	MOVL           $0x0F, DX
	VMOVD          DX, X2
	VPBROADCASTB   X2, Y2

loop:
	CLASSIFY(0, AX)
	CLASSIFY(32, DX)
	SHLQ $32, DX
	ORQ  DX, AX
	MOVQ AX, (DI)
	ADDQ $64, SI
	ADDQ $8, DI
	DECQ CX
	JNZ  loop
	VZEROUPPER
	RET
