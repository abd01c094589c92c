package literal

import (
	"math"
	"regexp/syntax"
	"slices"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/internal/retrieve/regex/pattern"
)

const (
	maxVectorStrings = 64 // more would crowd the buckets of the vector search
	maxClassSize     = 16 // of a class that is spelled out
	maxCopies        = 8  // of a repeated node that are spelled out
	maxWindow        = 32 // parts that are joined into strings
)

// A part is what is known of the matches of a node: each holds one of strs. With no strs, nothing is known.
type part struct {
	strs    []string
	share   float64 // a guess at the share of a text's positions at which one of strs starts
	whole   bool    // each match is one of strs
	asserts bool    // the node has assertions, so not each of strs is a match
	fold    bool    // strs has letters that stand for both cases
	cased   bool    // strs has letters that stand for themselves alone
}

func emptyString() part { return part{strs: []string{""}, share: 1, whole: true} }

func (p part) usable() bool { return len(p.strs) > 0 && !slices.Contains(p.strs, "") }

func (p part) exact() bool { return p.whole && !p.asserts && (!p.fold || !p.cased) }

// cost guesses the time per byte of text to search for count strings, if there are rivals such sets to search for.
func cost(count int, share float64, rivals int) float64 {
	scan := 0.002 * float64(min(count, 300))
	if count > 1 {
		scan += 0.02
	}
	return scan/float64(rivals) + share*candidateCost
}

// analyse describes a node that is one of the given number of alternatives.
func analyse(node *syntax.Regexp, rivals int) part {
	if node.Op != syntax.OpAlternate {
		return bestWindow(appendParts(nil, node, rivals), rivals)
	}
	union := part{whole: true}
	for _, sub := range node.Sub {
		p := analyse(sub, rivals*len(node.Sub))
		if p.strs == nil {
			return part{}
		}
		union.strs, union.share = append(union.strs, p.strs...), union.share+p.share
		union.inherit(p)
	}
	return union
}

func (p *part) inherit(q part) {
	p.whole, p.asserts = p.whole && q.whole, p.asserts || q.asserts
	p.fold, p.cased = p.fold || q.fold, p.cased || q.cased
}

// appendParts appends the sequence that node stands for. Whole parts that are neighbours in the list are
// neighbours in each match.
func appendParts(parts []part, node *syntax.Regexp, rivals int) []part {
	switch node.Op {
	case syntax.OpNoMatch:
		return append(parts, part{})
	case syntax.OpLiteral:
		return appendLiteral(parts, node.Rune, node.Flags&syntax.FoldCase != 0)
	case syntax.OpCharClass:
		return append(parts, classPart(node.Rune))
	case syntax.OpAlternate:
		return append(parts, analyse(node, rivals))
	case syntax.OpConcat, syntax.OpCapture, syntax.OpEmptyMatch:
		for _, sub := range node.Sub {
			parts = appendParts(parts, sub, rivals)
		}
		return parts
	case syntax.OpStar, syntax.OpPlus, syntax.OpQuest, syntax.OpRepeat:
		return appendRepetition(parts, node, analyse(node.Sub[0], rivals))
	}
	assertion := emptyString()
	assertion.asserts = true
	return append(parts, assertion)
}

func appendRepetition(parts []part, node *syntax.Regexp, once part) []part {
	if node.Min == 0 && node.Max == 1 && once.whole {
		once.strs, once.share = append(once.strs, ""), 1
		return append(parts, once)
	}
	copies := slices.Repeat([]part{once}, min(node.Min, maxCopies))
	if parts = append(parts, copies...); node.Max == len(copies) {
		return parts
	}
	// The matches both start and end with the copies, though these may be the same bytes.
	return append(append(parts, part{}), copies...)
}

// appendLiteral appends a part for each rune that has several spellings, and one for each run of other runes.
func appendLiteral(parts []part, runes []rune, fold bool) []part {
	var run []byte
	flush := func() {
		if len(run) > 0 {
			parts, run = append(parts, stringPart(string(run), fold)), run[:0]
		}
	}
	for _, r := range runes {
		switch {
		case fold && r|caseBit == 'k':
			flush()
			parts = append(parts, foldedPart("k", "\u212A"))
		case fold && r|caseBit == 's':
			flush()
			parts = append(parts, foldedPart("s", "\u017F"))
		case fold && r >= utf8.RuneSelf && !slices.Equal(pattern.Cases(r), pattern.Set{r, r}):
			flush()
			parts = append(parts, classPart(pattern.Cases(r)))
		default:
			run = utf8.AppendRune(run, r)
		}
	}
	flush()
	return parts
}

// foldedPart describes an ASCII letter in either case, or the rare sign outside ASCII that folds to it.
func foldedPart(letter, sign string) part {
	p := stringPart(letter, true)
	p.strs = append(p.strs, sign)
	return p
}

func stringPart(s string, fold bool) part {
	p := part{strs: []string{s}, share: 1, whole: true}
	for _, b := range []byte(s) {
		// Bytes come in usual sequences, so a string is far more common than the product of their shares.
		p.share *= min(2*frequency(b, fold), 1)
		if isLetter(b) {
			p.fold, p.cased = fold, !fold
		}
	}
	p.share = max(p.share, 1e-9)
	return p
}

func classPart(s pattern.Set) part {
	p := part{whole: true}
	for ; len(s) > 0; s = s[2:] {
		if len(p.strs)+int(s[1]-s[0]) >= maxClassSize {
			return part{}
		}
		for r := s[0]; r <= s[1]; r++ {
			spelling := string(r)
			if r >= pattern.RawByte {
				spelling = string([]byte{byte(r - pattern.RawByte)})
			}
			q := stringPart(spelling, false)
			p.strs, p.share = append(p.strs, spelling), p.share+q.share
			p.inherit(q)
		}
	}
	return p
}

// bestWindow joins the run of parts that costs least to search for.
func bestWindow(parts []part, rivals int) part {
	var best []part
	least := math.Inf(1)
	for i, first := range parts {
		count, share := 1, 1.0
		for j := i; j < min(len(parts), i+maxWindow) && parts[j].strs != nil; j++ {
			count, share = count*len(parts[j].strs), share*min(parts[j].share, 1)
			if j > i && (!first.whole || !parts[j].whole || count > maxVectorStrings) {
				break
			}
			if c := cost(count, share, rivals); c < least || c == least && j+1-i > len(best) {
				best, least = parts[i:j+1], c
			}
		}
	}
	switch {
	case len(parts) == 0:
		return emptyString()
	case best == nil:
		return part{}
	}
	joined := best[0]
	for _, p := range best[1:] {
		product := make([]string, 0, len(joined.strs)*len(p.strs))
		for _, head := range joined.strs {
			for _, tail := range p.strs {
				product = append(product, head+tail)
			}
		}
		joined.strs, joined.share = product, joined.share*p.share
		joined.inherit(p)
	}
	joined.whole = joined.whole && len(best) == len(parts)
	return joined
}
