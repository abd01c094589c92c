package analyze

import "slices"

// A Sieve lets a [Tokenizer] skip, at the speed of a literal search, most of
// the ASCII words that start with none of a few prefixes. It lets others
// through too: it is a filter, not a match.
type Sieve struct {
	pairs []bytePair
}

// A bytePair is the first and a later byte of a prefix.
type bytePair struct {
	first, last byte
	gap         int
}

// maxPairs is where the passes over the text cost as much as they save.
const maxPairs = 32

// NewSieve returns a sieve for folded words with one of the given prefixes,
// or nil, which passes every word, if no sieve would help.
func NewSieve(prefixes []string) *Sieve {
	sieve := &Sieve{}
	for _, prefix := range prefixes {
		if prefix == "" {
			return nil
		}
		if !isASCII(prefix) {
			continue // such words come from mixed runs, which are never sieved
		}
		gap := min(len(prefix)-1, maxGap)
		if pair := (bytePair{prefix[0], prefix[gap], gap}); !slices.Contains(sieve.pairs, pair) {
			sieve.pairs = append(sieve.pairs, pair)
		}
	}
	if len(sieve.pairs) > maxPairs {
		return nil
	}
	return sieve
}

// mark sets a bit for each byte of text at which one of the prefixes may start.
func (s *Sieve) mark(text, marked []byte) {
	clear(marked)
	for _, p := range s.pairs {
		markPairs(text, marked, p.first, p.last, p.gap)
	}
}

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= 0x80 {
			return false
		}
	}
	return true
}
