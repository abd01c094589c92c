// Package evidence finds what a file is about, for ranking: the words of its
// name, folders, title, headings and opening text, the names that it defines,
// and whether it is a test, a vendored copy or generated.
//
// The same [Profile] is stored when a file is indexed and worked out when a file
// is read whole, so both give the same score.
package evidence

import (
	"bytes"
	"iter"
	"math"
	"math/bits"
	"path"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/analyze"
)

// Fields says where in a file a word stands, apart from its text. The stored
// index holds these values.
type Fields uint16

// The fields. Title and Name are three bits each, which hold the field's length.
const (
	Opening Fields = 1 << 0
	Folder  Fields = 1 << 1
	Heading Fields = 1 << 2
	Title   Fields = 7 << 3
	Name    Fields = 7 << 6

	AllFields = Opening | Folder | Heading | Title | Name
)

// Length returns the number of words, at most 7, of the Title or the Name. It is
// 0 if the word does not stand there.
func (f Fields) Length(field Fields) int { return int(f&field) >> bits.TrailingZeros16(uint16(field)) }

// WithLength returns the Title or the Name with a length, which is 0 for none.
func (f Fields) WithLength(words int) Fields {
	return Fields(min(words, 7) << bits.TrailingZeros16(uint16(f)))
}

// How much of each field is read. These bound the memory and index space of a file.
const (
	openingWords  = 32
	longestTitle  = 200 // bytes
	headingsBytes = 4 << 10
	openingBytes  = 512
)

// TextSize is how much of a text is examined.
const TextSize = 1 << 20

// A Document is what evidence is taken from.
type Document struct {
	Path string // with slashes, from the indexed folder
	Text []byte // the first [TextSize] bytes
	// Extracted says that the text came out of markup or an office format, which
	// may have named the title and the headings.
	Extracted bool
	Title     string
	Headings  []string
}

func (doc Document) syntax() syntax {
	if doc.Extracted {
		return plainText
	}
	_, s := splitName(path.Base(doc.Path))
	return s
}

// A Profile is the evidence of one file.
type Profile struct {
	Title       string // to show; empty if the file has none
	Words       []Word
	Definitions []Definition
	Demotions   int // see [FolderDemotions]
}

// A Word is a word of an extractor's vocabulary, with its fields. Of the words
// that share a term, only the first in a field has that field. So the fields of
// a term are the sum of those of its words, as an inverted index has it.
type Word struct {
	ID     analyze.WordID
	Fields Fields
}

// An Extractor finds the evidence of one file after another. It is not safe for concurrent use.
type Extractor struct {
	language   analyze.Language
	vocabulary *analyze.Vocabulary
	tokenizer  analyze.Tokenizer
	profile    Profile
	outline    outline

	ids   []analyze.WordID
	known []wordState // for each word of the vocabulary
}

// wordState is what an extractor knows of a word.
type wordState struct {
	stop       bool
	termFields Fields // in the file in hand, of all the words that have this one as their term
	place      int32  // in the profile's Words, from 1
}

// NewExtractor returns an extractor for texts in a language.
func NewExtractor(language analyze.Language) *Extractor {
	return &Extractor{language: language, vocabulary: analyze.NewVocabulary(language)}
}

// Vocabulary returns the spellings behind the words of all profiles so far.
func (e *Extractor) Vocabulary() *analyze.Vocabulary { return e.vocabulary }

// Size returns the bytes of memory that the extractor holds.
func (e *Extractor) Size() int { return e.vocabulary.Size() + 8*cap(e.known) }

// Extract returns a document's profile, which is valid until the next call.
func (e *Extractor) Extract(doc Document) *Profile {
	for _, word := range e.profile.Words {
		e.known[word.ID].place, e.known[e.vocabulary.Term(word.ID)].termFields = 0, 0
	}
	folders, name := path.Split(doc.Path)
	stem, _ := splitName(name)
	syntax := doc.syntax()
	e.outline.read(doc, syntax)
	e.profile = Profile{
		Words:       e.profile.Words[:0],
		Definitions: appendDefinitions(e.profile.Definitions[:0], doc.Text, syntax),
		Demotions:   min(FolderDemotions(folders)+fileDemotions(name, doc.Text), math.MaxUint8),
	}
	if e.outline.titled {
		e.profile.Title = strings.Join(strings.Fields(strings.ToValidUTF8(string(e.outline.title), " ")), " ")
	}
	e.addSized(Name, []byte(stem))
	e.addSized(Title, e.outline.title)
	e.add(Folder, Folder, e.words([]byte(folders), e.tokenizer.ResetWithReadings))
	e.add(Heading, Heading, e.words(e.outline.headings, e.tokenizer.ResetWithReadings))
	opening := e.words(e.outline.opening, e.tokenizer.Reset)
	e.add(Opening, Opening, opening[:min(len(opening), openingWords)])
	return &e.profile
}

// words returns the words of a text that are not stop words. Reset starts the tokenizer.
func (e *Extractor) words(text []byte, reset func([]byte, *analyze.Sieve)) []analyze.WordID {
	e.ids = e.ids[:0]
	for reset(text, nil); len(e.tokenizer.Next()) > 0; {
		e.ids = e.vocabulary.AppendIDs(e.ids, &e.tokenizer)
	}
	for _, id := range e.ids {
		e.vocabulary.Term(id) // which may add the term to the vocabulary
	}
	for id := len(e.known); id < e.vocabulary.Len(); id++ {
		word := string(e.vocabulary.Spelling(analyze.WordID(id)))
		e.known = append(e.known, wordState{stop: e.language.IsStopWord(word)})
	}
	kept := e.ids[:0]
	for _, id := range e.ids {
		if !e.known[id].stop {
			kept = append(kept, id)
		}
	}
	return kept
}

// addSized adds the words of a name or a title. Those that only a second reading has, such as the
// parts of HttpServer, count as words of a longer one.
func (e *Extractor) addSized(field Fields, text []byte) {
	plain := e.words(text, e.tokenizer.Reset)
	e.add(field, field.WithLength(len(plain)), plain)
	all := e.words(text, e.tokenizer.ResetWithReadings)
	e.add(field, field.WithLength(len(all)), all)
}

// add gives a field some value for the words whose terms do not have that field yet.
func (e *Extractor) add(field, value Fields, words []analyze.WordID) {
	for _, id := range words {
		word, term := &e.known[id], &e.known[e.vocabulary.Term(id)]
		if term.termFields&field != 0 {
			continue
		}
		if term.termFields |= value; word.place == 0 {
			e.profile.Words = append(e.profile.Words, Word{ID: id})
			word.place = int32(len(e.profile.Words))
		}
		e.profile.Words[word.place-1].Fields |= value
	}
}

var tokenizers = sync.Pool{New: func() any { return new(analyze.Tokenizer) }}

// FolderWords yields the folded words that a path of folders gives the files under it.
func FolderWords(folders string, language analyze.Language) iter.Seq[string] {
	return func(yield func(string) bool) {
		tokenizer := tokenizers.Get().(*analyze.Tokenizer)
		defer tokenizers.Put(tokenizer)
		tokenizer.ResetWithReadings([]byte(folders), nil)
		for tokens := tokenizer.Next(); len(tokens) > 0; tokens = tokenizer.Next() {
			for _, token := range tokens {
				if word := string(tokenizer.AppendWord(nil, token)); !language.IsStopWord(word) && !yield(word) {
					return
				}
			}
		}
	}
}

// clip shortens a text to at most n bytes, at a space if there is one near the end.
func clip(text []byte, n int) []byte {
	if len(text) <= n {
		return text
	}
	if space := bytes.LastIndexAny(text[:n+1], " \t\n"); space > n/2 {
		return text[:space]
	}
	for n > 0 && !utf8.RuneStart(text[n]) {
		n--
	}
	return text[:n]
}
