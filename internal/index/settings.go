// Package index finds and reads an index: a folder with a manifest and the segments that it lists.
// Package freshness compares an index with the files, and package writer updates it.
package index

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/signature"
)

// Settings are the choices that an index is built with and remembers. The fields are those of search.Settings,
// which describes them. Their JSON is part of the format.
type Settings struct {
	Engines       []string         `json:"engines"`
	BlockTerms    int              `json:"block_terms"`
	FalseDropRate float64          `json:"false_drop_rate"`
	Width         int              `json:"width"`
	Weight        int              `json:"weight"`
	Triplets      bool             `json:"triplets"`
	Language      analyze.Language `json:"language"`
	Encoding      string           `json:"encoding"`
	Hidden        bool             `json:"hidden"`
	NoIgnore      bool             `json:"no_ignore"`
	Follow        bool             `json:"follow"`
	Binary        bool             `json:"binary"`
	Archives      bool             `json:"archives"`
	OCR           bool             `json:"ocr,omitempty"`
	NoNgrams      bool             `json:"no_ngrams,omitempty"`
	NoPairs       bool             `json:"no_pairs,omitempty"`
}

const maxBlockTerms = 1 << 16

// DefaultSettings returns the settings of a new index.
func DefaultSettings() Settings {
	return Settings{
		Engines:    engines.Defaults(),
		BlockTerms: 128, FalseDropRate: 0.004, Language: analyze.English,
	}
}

// Corpus returns the options for finding and reading the files.
func (s Settings) Corpus() corpus.Options {
	return corpus.Options{
		Hidden: s.Hidden, NoIgnore: s.NoIgnore, Follow: s.Follow, Binary: s.Binary,
		Archives: s.Archives, Encoding: s.Encoding,
	}
}

// ReadOptions returns the options for reading the files of the index in a folder. Unlike those of Corpus they
// include OCR, whose results are kept there.
func (s Settings) ReadOptions(indexDir string) corpus.Options {
	opts := s.Corpus()
	if s.OCR {
		opts.OCR = corpus.OCROptions{Enabled: true, Language: s.Language, Cache: OCRCache(indexDir)}
	}
	return opts
}

// OCRCache returns the folder in which an index keeps the text that OCR has read.
func OCRCache(indexDir string) string { return filepath.Join(indexDir, "ocr-cache") }

// WalkOptions returns the options for a walk that leaves out the index folder.
func (s Settings) WalkOptions(indexDir string) walk.Options {
	return walk.Options{Hidden: s.Hidden, NoIgnore: s.NoIgnore, Follow: s.Follow, Exclude: indexDir}
}

// Resolve checks the settings, and returns them with the engines in their
// usual order, and the signature code that they ask for.
func (s Settings) Resolve() (Settings, signature.Code, error) {
	s.Language = cmp.Or(s.Language, analyze.English)
	var enginesErr error
	s.Engines, enginesErr = engines.Resolve(s.Engines)
	code, codeErr := s.code()
	return s, code, cmp.Or(enginesErr, codeErr, s.Language.Validate(), s.Corpus().Validate())
}

// supported reports whether this release has the engines, the language and the encoding that the settings name.
func (s Settings) supported() bool {
	unknown := func(name string) bool { _, known := engines.Named(name); return !known }
	return !slices.ContainsFunc(s.Engines, unknown) && s.Language.Validate() == nil && s.Corpus().Validate() == nil
}

// code returns the signature code. Where the user gave no width or no weight, it is worked out.
func (s Settings) code() (signature.Code, error) {
	if s.BlockTerms < 1 || s.BlockTerms > maxBlockTerms {
		err := fmt.Errorf("a block cannot have %d terms: choose from 1 to %d", s.BlockTerms, maxBlockTerms)
		return signature.Code{}, err
	}
	tripletBits := 0
	if s.Triplets {
		const usualTriplets = 6 // of a word with its two end marks
		tripletBits = usualTriplets * signature.TripletWeight
	}
	// A signature filters best when half full, which is when F·ln 2 = m·D.
	widthPerBit := float64(s.BlockTerms) / math.Ln2
	code := signature.Code{Width: s.Width, Weight: s.Weight}
	switch {
	case s.Width == 0 && s.Weight == 0:
		var err error
		if code, err = signature.Design(s.BlockTerms, s.FalseDropRate); err != nil {
			return code, err
		}
		code.Width += code.Width * tripletBits / code.Weight
	case s.Weight == 0:
		code.Weight = max(1, int(math.Round(float64(s.Width)/widthPerBit))-tripletBits)
	case s.Width == 0:
		code.Width = int(math.Ceil(float64(s.Weight+tripletBits) * widthPerBit))
	}
	return code, code.Validate()
}

// Layout returns the layout of segments with these settings and a signature code.
func (s Settings) Layout(code signature.Code) segment.Layout {
	return segment.Layout{
		Language: s.Language, BlockTerms: s.BlockTerms, Code: code, Triplets: s.Triplets, Engines: s.Engines,
		Ngrams: !s.NoNgrams, Pairs: !s.NoPairs,
	}
}

// SameFiles reports whether two settings find the same files.
func (s Settings) SameFiles(other Settings) bool {
	return s.Hidden == other.Hidden && s.NoIgnore == other.NoIgnore && s.Follow == other.Follow
}

// SameTexts reports whether two settings read the same text from every file.
func (s Settings) SameTexts(other Settings) bool {
	sameFormats := s.Archives == other.Archives && s.OCR == other.OCR
	return sameFormats && s.Encoding == other.Encoding && s.Binary == other.Binary
}

// SameCode reports whether two settings ask for the same signature code.
func (s Settings) SameCode(other Settings) bool {
	return s.BlockTerms == other.BlockTerms && s.FalseDropRate == other.FalseDropRate &&
		s.Width == other.Width && s.Weight == other.Weight && s.Triplets == other.Triplets
}
