//go:build !purego

#include "textflag.h"

// Each loop takes a group of 64 bytes. V0 to V3 hold the text, and V4 to V7 the text some bytes further on.
// A test sets each byte of its result to all ones or to zero. V12 and V13 are scratch.

// MASK applies a test to the group, and sets out to a bit for each byte. NEON has no instruction for that, so
// each byte keeps the bit of its place among eight, which V16 holds, and neighbours are added three times over.
#define MASK(TEST, out) \
	TEST(V0, V4, V8); \
	TEST(V1, V5, V9); \
	TEST(V2, V6, V10); \
	TEST(V3, V7, V11); \
	VAND  V16.B16, V8.B16, V8.B16; \
	VAND  V16.B16, V9.B16, V9.B16; \
	VAND  V16.B16, V10.B16, V10.B16; \
	VAND  V16.B16, V11.B16, V11.B16; \
	VADDP V9.B16, V8.B16, V8.B16; \
	VADDP V11.B16, V10.B16, V10.B16; \
	VADDP V10.B16, V8.B16, V8.B16; \
	VADDP V8.B16, V8.B16, V8.B16; \
	VMOV  V8.D[0], out

#define PLACES VMOVQ $0x8040201008040201, $0x8040201008040201, V16

// RANGE tests for low <= text <= low+span.
#define RANGE(text, low, span, out) \
	VSUB  low.B16, text.B16, out.B16; \
	VUMIN span.B16, out.B16, V12.B16; \
	VCMEQ V12.B16, out.B16, out.B16

// A set of bytes is a table that has each member at the index of its low four bits.
// A byte is in the set if looking it up gives the byte itself.
#define MEMBER(text, set, out) \
	VAND  V24.B16, text.B16, out.B16; \
	VTBL  out.B16, [set.B16], out.B16; \
	VCMEQ text.B16, out.B16, out.B16

#define CONSTANTS \
	PLACES; \
	VMOVI $0x61, V17.B16; /* a */ \
	VMOVI $0x41, V18.B16; /* A */ \
	VMOVI $25, V19.B16; \
	VMOVI $0x30, V20.B16; /* 0 */ \
	VMOVI $9, V21.B16; \
	VMOVI $0x20, V22.B16; /* the case bit */ \
	VMOVI $0x80, V23.B16; \
	VMOVI $0x0f, V24.B16

#define ALPHANUMERIC(text, next, out) \
	VORR V22.B16, text.B16, out.B16; \
	RANGE(out, V17, V19, out); \
	RANGE(text, V20, V21, V13); \
	VORR V13.B16, out.B16, out.B16

#define SPECIAL(text, next, out) \
	VCMEQ  V25.B16, text.B16, out.B16; \
	VCMTST V23.B16, text.B16, V13.B16; \
	VORR   V13.B16, out.B16, out.B16

// func classifyNEON(text, word, special *byte, groups int)
TEXT ·classifyNEON(SB), NOSPLIT, $0-32
	MOVD  text+0(FP), R0
	MOVD  word+8(FP), R1
	MOVD  special+16(FP), R2
	MOVD  groups+24(FP), R3
	CONSTANTS
	VMOVI $0x27, V25.B16 // apostrophe

loop:
	VLD1.P 64(R0), [V0.B16, V1.B16, V2.B16, V3.B16]
	MASK(ALPHANUMERIC, R4)
	MASK(SPECIAL, R5)
	ORR    R5, R4
	MOVD.P R4, 8(R1)
	MOVD.P R5, 8(R2)
	SUB    $1, R3
	CBNZ   R3, loop
	RET

#define PAIR(text, further, out) \
	VORR  V22.B16, text.B16, out.B16; \
	VORR  V22.B16, further.B16, V13.B16; \
	VCMEQ V25.B16, out.B16, out.B16; \
	VCMEQ V26.B16, V13.B16, V13.B16; \
	VAND  V13.B16, out.B16, out.B16

// func markPairsNEON(text, marked *byte, groups, first, last, gap int)
TEXT ·markPairsNEON(SB), NOSPLIT, $0-48
	MOVD  text+0(FP), R0
	MOVD  marked+8(FP), R1
	MOVD  groups+16(FP), R3
	MOVD  first+24(FP), R4
	MOVD  last+32(FP), R5
	MOVD  gap+40(FP), R2
	ADD   R0, R2
	PLACES
	VMOVI $0x20, V22.B16
	VDUP  R4, V25.B16
	VDUP  R5, V26.B16

loop:
	VLD1.P 64(R0), [V0.B16, V1.B16, V2.B16, V3.B16]
	VLD1.P 64(R2), [V4.B16, V5.B16, V6.B16, V7.B16]
	MASK(PAIR, R4)
	MOVD   (R1), R5
	ORR    R5, R4
	MOVD.P R4, 8(R1)
	SUB    $1, R3
	CBNZ   R3, loop
	RET

// The fields of a cueClasses.
#define LOWER(text, next, out) RANGE(text, V17, V19, out)
#define UPPER(text, next, out) RANGE(text, V18, V19, out)
#define DIGIT(text, next, out) RANGE(text, V20, V21, out)
#define GROUPING(text, next, out) MEMBER(text, V27, out)

#define HEX(text, next, out) \
	VCMEQ V20.B16, text.B16, out.B16; \
	VCMEQ V25.B16, next.B16, V13.B16; \
	VAND  V13.B16, out.B16, out.B16

#define CERTAIN(text, next, out) \
	MEMBER(next, V29, out); \
	VCMEQ  V26.B16, text.B16, V13.B16; \
	VAND   V13.B16, out.B16, out.B16; \
	MEMBER(text, V28, V13); \
	VORR   V13.B16, out.B16, out.B16; \
	VCMTST V23.B16, text.B16, V13.B16; \
	VORR   V13.B16, out.B16, out.B16

// func classifyCuesNEON(text *byte, classes *cueClasses, groups int)
TEXT ·classifyCuesNEON(SB), NOSPLIT, $0-24
	MOVD  text+0(FP), R0
	MOVD  classes+8(FP), R1
	MOVD  groups+16(FP), R3
	ADD   $1, R0, R2
	CONSTANTS
	VMOVI $0x78, V25.B16                                // x
	VMOVI $0x2d, V26.B16                                // hyphen
	VMOVQ $0x2700000000000001, $0x002e002c00000000, V27 // apostrophe, comma and point
	VMOVQ $0x0000250000000001, $0x0000005c1b000000, V28 // percent sign, escape and backslash
	VMOVQ $0x0000000000000020, $0x00000d00000a0900, V29 // space, tab and line ends

loop:
	VLD1.P 64(R0), [V0.B16, V1.B16, V2.B16, V3.B16]
	VLD1.P 64(R2), [V4.B16, V5.B16, V6.B16, V7.B16]
	MASK(LOWER, R4)
	MASK(UPPER, R5)
	STP.P  (R4, R5), 16(R1)
	MASK(DIGIT, R4)
	MASK(HEX, R5)
	STP.P  (R4, R5), 16(R1)
	MASK(GROUPING, R4)
	MASK(CERTAIN, R5)
	STP.P  (R4, R5), 16(R1)
	SUB    $1, R3
	CBNZ   R3, loop
	RET
