// Package segment builds, merges and reads segments: immutable files that each
// index some of a directory's files, and need nothing outside themselves.
// docs/format.md lists their sections.
package segment

import (
	"fmt"
	"slices"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

// Inverted names the one engine that is not a signature file.
const Inverted = "inverted"

// Names of sections. An engine's own section has the engine's name.
const (
	headerSection      = "header"
	settingsSection    = "settings"
	textsSection       = "texts"
	rowsSection        = "rows"
	dirsSection        = "dirs"
	runsSection        = "runs"
	namesSection       = "names"
	stampsSection      = "stamps"
	sizesSection       = "sizes"
	skippedSection     = "skipped"
	notesSection       = "notes"
	firstBlocksSection = "firstblocks"
	extentsSection     = "extents"
	openersSection     = "openers"
	endsSuffix         = ".ends"
)

// A Layout is all that decides the contents of a segment, apart from the texts.
type Layout struct {
	Language   analyze.Language
	BlockTerms int
	Code       signature.Code
	Triplets   bool // signatures also hold the letter triplets of each word
	Engines    []string
}

// Has reports whether segments hold an engine.
func (l Layout) Has(engine string) bool { return slices.Contains(l.Engines, engine) }

// Takes reports whether some engine is built from the given input.
func (l Layout) Takes(input sigindex.Input) bool {
	return slices.ContainsFunc(l.Engines, func(name string) bool {
		organisation, ok := engines.Named(name)
		return ok && organisation.Input == input
	})
}

func (l Layout) hasSignatures() bool {
	return l.Takes(sigindex.SharedRows) || l.Takes(sigindex.OwnCopy)
}

// storesRows is also true where a merge could not get the signatures otherwise.
func (l Layout) storesRows() bool {
	return l.Takes(sigindex.SharedRows) || l.hasSignatures() && !l.Has("sliced")
}

// Yields reports whether [Merge] can make segments of another layout out of
// segments of this one, without the texts.
func (l Layout) Yields(other Layout) bool {
	sameBlocks := l.Language == other.Language && l.BlockTerms == other.BlockTerms
	sameSignatures := l.hasSignatures() && l.Code == other.Code && l.Triplets == other.Triplets
	return sameBlocks && (sameSignatures || !other.hasSignatures()) && (l.Has(Inverted) || !other.Has(Inverted))
}

// The marks put round a word, so that triplets can tell its ends.
const (
	WordStart = "\x02"
	WordEnd   = "\x03"
)

// Opener reduces a term's hash to the byte that is kept for the first term of
// each block. It lets a phrase filter rule out most block boundaries, as a
// phrase can cross one only at that term. Zero marks a file's first block.
func Opener(hash uint64) byte { return byte(1 + hash%255) }

func organisation(name string) (sigindex.Organisation, error) {
	found, ok := engines.Named(name)
	if !ok {
		return found, fmt.Errorf("unknown engine %q", name)
	}
	return found, nil
}
