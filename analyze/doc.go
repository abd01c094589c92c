// Package analyze turns UTF-8 text into words and terms, with byte offsets
// into the original.
//
// A token is a place in the text. Its word is its spelling with case,
// accents, compatibility forms and invisible characters folded away. Its term
// is the word's Snowball stem in a [Language].
//
// A word is a run of letters and digits; all punctuation separates, so
// load_config and fmt.Println are two words each and are found as phrases.
// There are three exceptions: a possessive 's is dropped; one letter followed
// by ++ or # is a name; and each character of a script written without spaces,
// and each emoji, is a word of its own. Bytes that are not UTF-8 separate.
//
// Some text shows a reader a word that its bytes do not spell: a part of a camelCase
// name, or caf\u00e9 in JSON. [Tokenizer.ResetWithReadings] also yields the words of
// such second readings; see [Ambiguity].
//
// A [Tokenizer] finds ASCII words from bit masks, 64 bytes at a time, and
// sends only the runs that hold other characters through normalisation and
// Unicode word segmentation. A [Vocabulary] numbers the words and stems each
// of them once. Neither allocates for a token.
package analyze

import (
	"fmt"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// version is raised with each change to how text is split, folded or stemmed.
const version = 2

// Rules names the rules of analysis and the Unicode tables behind them. Terms that
// were stored under other rules may not be the ones that a query gives now.
func Rules() string {
	return fmt.Sprintf("%d unicode %s %s", version, unicode.Version, norm.Version)
}
