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

// CUES classifies 32 bytes, and stores one half of each mask of a cueClasses.
#define CUES(at, half) \
	VMOVDQU   at(SI), Y0; \
	VMOVDQU   at+1(SI), Y1; \
	VPADDB    Y4, Y0, Y2; \
	VPCMPGTB  Y2, Y6, Y2; \
	VPMOVMSKB Y2, AX; \
	MOVL      AX, half+0(DI); \
	VPADDB    Y5, Y0, Y2; \
	VPCMPGTB  Y2, Y6, Y2; \
	VPMOVMSKB Y2, AX; \
	MOVL      AX, half+8(DI); \
	VPADDB    Y7, Y0, Y2; \
	VPCMPGTB  Y2, Y8, Y2; \
	VPMOVMSKB Y2, AX; \
	MOVL      AX, half+16(DI); \
	VPCMPEQB  Y9, Y0, Y2; \
	VPCMPEQB  Y10, Y1, Y3; \
	VPAND     Y2, Y3, Y2; \
	VPMOVMSKB Y2, AX; \
	MOVL      AX, half+24(DI); \
	VPSHUFB   Y0, Y11, Y2; \
	VPCMPEQB  Y0, Y2, Y2; \
	VPMOVMSKB Y2, AX; \
	MOVL      AX, half+32(DI); \
	VPSHUFB   Y1, Y13, Y2; \
	VPCMPEQB  Y1, Y2, Y2; \
	VPCMPEQB  Y14, Y0, Y3; \
	VPAND     Y2, Y3, Y3; \
	VPSHUFB   Y0, Y12, Y2; \
	VPCMPEQB  Y0, Y2, Y2; \
	VPOR      Y2, Y3, Y2; \
	VPOR      Y0, Y2, Y2; \
	VPMOVMSKB Y2, AX; \
	MOVL      AX, half+40(DI)

// A set of bytes is a table that has each member at the index of its low four bits.
// A byte is in the set if looking it up gives the byte itself.
#define SET(low, high, x, y) MOVQ low, AX; VMOVQ AX, x; MOVQ high, AX; VPINSRQ $1, AX, x, x; VINSERTI128 $1, x, y, y

// func classifyCuesAVX2(text *byte, classes *cueClasses, groups int)
TEXT ·classifyCuesAVX2(SB), NOSPLIT, $0-24
	MOVQ text+0(FP), SI
	MOVQ classes+8(FP), DI
	MOVQ groups+16(FP), CX
	SPLAT($(0x80-'a'), X4, Y4)
	SPLAT($(0x80-'A'), X5, Y5)
	SPLAT($(0x80+26), X6, Y6)
	SPLAT($(0x80-'0'), X7, Y7)
	SPLAT($(0x80+10), X8, Y8)
	SPLAT($'0', X9, Y9)
	SPLAT($'x', X10, Y10)
	SET($0x2700000000000001, $0x002e002c00000000, X11, Y11) // apostrophe, comma and point
	SET($0x0000250000000001, $0x0000005c1b000000, X12, Y12) // percent sign, escape and backslash
	SET($0x0000000000000020, $0x00000d00000a0900, X13, Y13) // space, tab and line ends
	SPLAT($'-', X14, Y14)

loop:
	CUES(0, 0)
	CUES(32, 4)
	ADDQ $64, SI
	ADDQ $48, DI
	DECQ CX
	JNZ  loop
	VZEROUPPER
	RET
