//go:build !purego

#include "textflag.h"

// func moveAVX2(marks []byte, set []uint64)
TEXT ·moveAVX2(SB), NOSPLIT, $0-48
	MOVQ  marks_base+0(FP), SI
	MOVQ  set_base+24(FP), DI
	MOVQ  set_len+32(FP), CX
	VPXOR Y2, Y2, Y2
	JMP   test

word:
	VPSUBB    (SI), Y2, Y0   // a mark becomes -1, which has the top bit
	VPSUBB    32(SI), Y2, Y1
	VMOVDQU   Y2, (SI)
	VMOVDQU   Y2, 32(SI)
	VPMOVMSKB Y0, AX
	VPMOVMSKB Y1, BX
	SHLQ      $32, BX
	ORQ       BX, AX
	ORQ       AX, (DI)
	ADDQ      $64, SI
	ADDQ      $8, DI

test:
	DECQ CX
	JGE  word
	VZEROUPPER
	RET
