package segment

import (
	"context"
	"strings"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/text/evidence"
	"github.com/sigsearch/sigsearch/internal/text/extract"
	"github.com/sigsearch/sigsearch/inverted"
)

// The evidence section is a second inverted index, without blocks. Where the first has
// a word's count in a file, it has the word's [evidence.Fields].
const evidenceSection = "evidence"

// The demotions section has a byte for each file.
const demotionsSection = "demotions"

// An evidenceBuilder collects the ranking evidence of a segment's files.
type evidenceBuilder struct {
	extractor   *evidence.Extractor
	words       *inverted.Builder
	block       corpus.Block // of one file's words
	definitions []definition
}

func newEvidenceBuilder(language analyze.Language) *evidenceBuilder {
	extractor := evidence.NewExtractor(language)
	return &evidenceBuilder{extractor: extractor, words: inverted.NewBuilder(extractor.Vocabulary())}
}

func (b *evidenceBuilder) size() int {
	const definitionSize = 12 // and as much again while they are sorted
	return b.extractor.Size() + b.words.Size() + definitionSize*(cap(b.definitions)+len(b.definitions))
}

// add takes the next file with text. The profile is valid until the next call.
func (b *evidenceBuilder) add(file int, doc evidence.Document) *evidence.Profile {
	profile := b.extractor.Extract(doc)
	b.block.Words = b.block.Words[:0]
	for _, word := range profile.Words {
		b.block.Words = append(b.block.Words, corpus.WordCount{Word: word.ID, Count: uint32(word.Fields)})
	}
	b.words.Add(&b.block, file)
	for _, d := range profile.Definitions {
		b.definitions = append(b.definitions, definition{d.Key, uint32(file), d.Kinds})
	}
	return profile
}

// entries yields the words.
func (b *evidenceBuilder) entries(ctx context.Context) inverted.Entries {
	return func(yield func(*inverted.Entry, error) bool) {
		for entry, err := range b.words.EntriesContext(ctx) {
			if err == nil {
				entry.Blocks = entry.Blocks[:0]
			}
			if !yield(entry, err) || err != nil {
				return
			}
		}
	}
}

// sortedDefinitions returns the definitions. No file may be added after it.
func (b *evidenceBuilder) sortedDefinitions() definitionList {
	sortByKey(b.definitions)
	return definitionList{len(b.definitions), func(add func(definition)) error {
		for _, d := range b.definitions {
			add(d)
		}
		return nil
	}}
}

// allEvidence is the ranking evidence of a segment that is to be written.
type allEvidence struct {
	words       inverted.Entries
	definitions definitionList
}

// HasEvidence is false for a segment of format 1.
func (s *Segment) HasEvidence() bool {
	_, ok := s.file.Section(evidenceSection)
	return ok
}

// Evidence opens the index of ranking evidence.
func (s *Segment) Evidence() (*inverted.Index, error) {
	if index := s.evidence.Load(); index != nil {
		return index, nil
	}
	section, _ := s.file.Section(evidenceSection)
	index, err := inverted.Open(section, 0, s.files)
	s.evidence.Store(index)
	return index, err
}

// streamEvidence opens the index of ranking evidence for passes over all of it.
func (s *Segment) streamEvidence(ctx context.Context) (*inverted.Index, error) {
	section, _ := s.file.Section(evidenceSection)
	return inverted.Open(contextStream{section.Stream(), ctx}, 0, s.files)
}

// checkEvidence decodes every entry of the evidence.
func (s *Segment) checkEvidence(ctx context.Context) error {
	if !s.HasEvidence() {
		return nil
	}
	index, err := s.streamEvidence(ctx)
	if err != nil {
		return err
	}
	for _, err := range inverted.Merge([]inverted.Part{{Index: index, Files: func(old uint32) uint32 { return old }}}) {
		if err != nil {
			return err
		}
	}
	return mergeDefinitions(ctx, []definitionPart{{file: s.file, files: s.files}}).each(func(definition) {})
}

// Demotions returns, for a segment with evidence, the [evidence.Profile.Demotions] of each file.
func (s *Segment) Demotions() []byte {
	section, _ := s.file.Section(demotionsSection)
	return s.read(section, 0, s.files)
}

// copyEvidence returns the evidence of the chosen files of several segments. The parts give their new numbers.
func copyEvidence(ctx context.Context, inputs []Selection, parts []inverted.Part) (allEvidence, error) {
	var sources []inverted.Part
	var tables []definitionPart
	for i, input := range inputs {
		if input.HasEvidence() {
			index, err := input.streamEvidence(ctx)
			if err != nil {
				return allEvidence{}, err
			}
			sources = append(sources, inverted.Part{Index: index, Files: parts[i].Files})
			tables = append(tables, definitionPart{input.file, input.files, parts[i].Files})
		}
	}
	return allEvidence{inverted.Merge(sources), mergeDefinitions(ctx, tables)}, nil
}

// EvidenceDocument returns what the evidence of a document is taken from.
func EvidenceDocument(path string, doc *corpus.Document) evidence.Document {
	format, _, _ := strings.Cut(doc.Format, "+")
	extracted := extract.Format(format) != extract.Text && !extract.Format(format).IsCompression()
	text := doc.Head()[:min(len(doc.Head()), evidence.TextSize)]
	return evidence.Document{
		Path: EvidencePath(path, doc.Part, doc.Format), Text: text, Extracted: extracted,
		Title: doc.Title, Headings: doc.Headings,
	}
}

// EvidencePath returns the path that counts in ranking. A member of an archive counts as a file in a folder.
func EvidencePath(path, part, format string) string {
	if part == "" || strings.HasPrefix(format, "mail") {
		return path
	}
	return path + "/" + part
}
