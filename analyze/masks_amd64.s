//go:build !purego

#include "textflag.h"

#define SPLAT(value, x, y) MOVQ value, AX; VMOVQ AX, x; VPBROADCASTB x, y

// A range test is one addition, which moves the range to the bottom of the
// signed bytes, and one comparison.

// func classifyAVX2(text, word, special *byte, vectors int)
TEXT ·classifyAVX2(SB), NOSPLIT, $0-32
	MOVQ text+0(FP), SI
	MOVQ word+8(FP), DI
	MOVQ special+16(FP), DX
	MOVQ vectors+24(FP), CX
	SPLAT($0x20, X8, Y8)
	SPLAT($(0x80-'a'), X9, Y9)
	SPLAT($(0x80+26), X10, Y10)
	SPLAT($(0x80-'0'), X11, Y11)
	SPLAT($(0x80+10), X12, Y12)
	SPLAT($0x27, X13, Y13)

loop:
	VMOVDQU   (SI), Y0
	VPOR      Y8, Y0, Y1
	VPADDB    Y9, Y1, Y1
	VPCMPGTB  Y1, Y10, Y1 // letters
	VPADDB    Y11, Y0, Y2
	VPCMPGTB  Y2, Y12, Y2 // digits
	VPCMPEQB  Y13, Y0, Y3
	VPOR      Y0, Y3, Y3  // top bit: an apostrophe, or not ASCII
	VPOR      Y1, Y2, Y1
	VPOR      Y1, Y3, Y1
	VPMOVMSKB Y1, AX
	VPMOVMSKB Y3, BX
	MOVL      AX, (DI)
	MOVL      BX, (DX)
	ADDQ      $32, SI
	ADDQ      $4, DI
	ADDQ      $4, DX
	DECQ      CX
	JNZ       loop
	VZEROUPPER
	RET

// func markPairsAVX2(text, marked *byte, vectors, first, last, gap int)
TEXT ·markPairsAVX2(SB), NOSPLIT, $0-48
	MOVQ text+0(FP), SI
	MOVQ marked+8(FP), DI
	MOVQ vectors+16(FP), CX
	MOVQ first+24(FP), R8
	MOVQ last+32(FP), R9
	MOVQ gap+40(FP), DX
	SPLAT($0x20, X8, Y8)
	SPLAT(R8, X9, Y9)
	SPLAT(R9, X10, Y10)

loop:
	VPOR      (SI), Y8, Y0
	VPOR      (SI)(DX*1), Y8, Y1
	VPCMPEQB  Y9, Y0, Y0
	VPCMPEQB  Y10, Y1, Y1
	VPAND     Y0, Y1, Y0
	VPMOVMSKB Y0, AX
	ORL       AX, (DI)
	ADDQ      $32, SI
	ADDQ      $4, DI
	DECQ      CX
	JNZ       loop
	VZEROUPPER
	RET
