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
// A [Tokenizer] finds ASCII words from bit masks, 64 bytes at a time, and
// sends only the runs that hold other characters through normalisation and
// Unicode word segmentation. A [Vocabulary] numbers the words and stems each
// of them once. Neither allocates for a token.
package analyze

// Version identifies the rules of analysis. An index made under other rules
// would miss matches, so it is part of the stored format.
const Version = 1
