// Package segment builds, merges and reads segments: immutable files that each
// index some of a directory's files, and need nothing outside themselves.
// docs/format.md lists their sections.
package segment

import (
	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/signature"
)

// Names of sections. An engine's own section has the engine's name.
const (
	headerSection        = "header"
	settingsSection      = "settings"
	textsSection         = "texts"
	rowsSection          = "rows"
	dirsSection          = "dirs"
	runsSection          = "runs"
	namesSection         = "names"
	stampsSection        = "stamps"
	sizesSection         = "sizes"
	skippedSection       = "skipped"
	continuationsSection = "continuations"
	notesSection         = "notes"
	firstBlocksSection   = "firstblocks"
	extentsSection       = "extents"
	firstTermsSection    = "openers" // see FirstTermHash
	ngramsSection        = "ngrams"
	codedSection         = "ngrams.files"
	pairsSection         = "pairs"
	endsSuffix           = ".ends"
)

// A Layout is all that decides the contents of a segment, apart from the texts.
type Layout struct {
	Language   analyze.Language
	BlockTerms int
	Code       signature.Code
	Triplets   bool // signatures also hold the letter triplets of each word
	Engines    engines.Set
	Ngrams     bool // there are n-gram signatures, for grep
	Pairs      bool // there are pair signatures, for phrases
}

// Has reports whether segments hold an engine.
func (l Layout) Has(engine string) bool { return l.Engines.Has(engine) }

// ConvertsTo reports whether [Merge] can make segments of another layout out of segments of this one, without
// reading the texts again.
func (l Layout) ConvertsTo(other Layout) bool {
	sameBlocks := l.Language == other.Language && l.BlockTerms == other.BlockTerms
	sameSignatures := l.Engines.HasSignatures() && l.Code == other.Code && l.Triplets == other.Triplets
	hasPostings := l.Has(engines.Inverted) || !other.Has(engines.Inverted)
	hasFilters := (l.Ngrams || !other.Ngrams) && (l.Pairs || !other.Pairs)
	return sameBlocks && hasPostings && hasFilters && (sameSignatures || !other.Engines.HasSignatures())
}

// The marks put round a word, so that triplets can tell its ends.
const (
	WordStart = "\x02"
	WordEnd   = "\x03"
)

// FirstTermHash reduces a term's hash to the byte that a segment keeps for the first term of each block. A phrase
// can cross into a block only at that term, so the byte rules out most crossings. It is never zero, which marks a
// file's first block.
func FirstTermHash(hash uint64) byte { return byte(1 + hash%255) }

// AnyFirstTerm is the byte of a block that starts at an [analyze.Ambiguity], which a phrase can enter at the first
// word of any reading. Some terms have it as their hash too.
const AnyFirstTerm = 255
