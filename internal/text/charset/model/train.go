package model

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	// leastShare of a language's letters earns a letter its own class.
	leastShare = 1e-4
	// asciiWeight is the weight of words without a character beyond ASCII. Detection never
	// looks at such words, but they show which letters go together.
	asciiWeight = 0.1
	// smoothing is the part of each row that is given to every class, whatever came before.
	smoothing = 0.02
)

// Train returns the text form of a language, given how often each word occurs in a sample of it.
// A word counts by the square root of that, so that the sample's subject matters less.
func Train(name string, words map[string]int) string {
	weights, sorted := map[string]float64{}, slices.Sorted(maps.Keys(words))
	counts := map[rune]float64{}
	var byClass [sharedClasses]float64
	for _, word := range sorted {
		weights[word] = math.Sqrt(float64(words[word]))
		if utf8.RuneCountInString(word) == len(word) {
			weights[word] *= asciiWeight
		}
		for _, r := range strings.ToLower(word) {
			counts[r] += weights[word]
			byClass[sharedCoding(r).class] += weights[word]
		}
	}
	letters, rest := ownLetters(counts, byClass)
	pairs := make([][]float64, sharedClasses+len(letters))
	for class := range pairs {
		pairs[class] = make([]float64, len(pairs))
	}
	for _, word := range sorted {
		last := space
		for _, r := range strings.ToLower(word) + " " {
			class := int(sharedCoding(r).class)
			if place, own := slices.BinarySearch(letters, r); own {
				class = sharedClasses + place
			}
			pairs[last][class] += weights[word]
			last = class
		}
	}
	return fmt.Sprintf("%s\n=%s\n%s%s\n", name, string(letters), formatPairs(pairs), formatRest(rest, counts, byClass))
}

// ownLetters splits the characters into the letters that get a class and the rest, each in order.
func ownLetters(counts map[rune]float64, byClass [sharedClasses]float64) (letters, rest []rune) {
	unspaced := byClass[han] + byClass[hiragana] + byClass[katakana] + byClass[hangul]
	all := byClass[asciiLetter] + byClass[otherLetter] + unspaced
	latin := byClass[asciiLetter] > all/2
	for _, r := range slices.Sorted(maps.Keys(counts)) {
		class := sharedCoding(r).class
		commonInScript := counts[r] >= leastShare*all && unicode.Is(unicode.Latin, r) == latin
		if class == asciiLetter && latin || class == otherLetter && commonInScript {
			letters = append(letters, r)
		} else {
			rest = append(rest, r)
		}
	}
	return letters, rest
}

func formatPairs(pairs [][]float64) string {
	rows, columns, total := make([]float64, len(pairs)), make([]float64, len(pairs)), 0.0
	for from, row := range pairs {
		for to, count := range row {
			rows[from] += count
			columns[to] += count
			total += count
		}
	}
	// A class that was seldom seen is followed by what is common anywhere.
	const priorCount = 30
	var text strings.Builder
	for from, row := range pairs {
		for to, count := range row {
			anywhere := max(columns[to]/total, 1e-3)
			share := (1-smoothing)*(count+priorCount*anywhere)/(rows[from]+priorCount) + smoothing*anywhere
			if to == symbol || to == apostrophe || to == space || to == digit {
				share = max(share, 1.0/256)
			}
			if to == space && from == symbol {
				share = max(share, 1.0/4)
			}
			text.WriteByte('0' + costOf(share))
		}
		text.WriteByte('\n')
	}
	return text.String()
}

// formatRest lists the characters that are cheaper than an unknown one of their class.
func formatRest(rest []rune, counts map[rune]float64, byClass [sharedClasses]float64) string {
	const leastCount = 2
	byCost := map[uint8][]rune{}
	for _, r := range rest {
		shared := sharedCoding(r)
		listed := shared.class == symbol || shared.class >= han
		if !listed || counts[r] < leastCount || !unicode.IsGraphic(r) {
			continue
		}
		// The constant keeps a class that is all but unused from making its few members cheap.
		if cost := costOf(counts[r] / (byClass[shared.class] + 2000)); cost < shared.cost {
			byCost[cost] = append(byCost[cost], r)
		}
	}
	var text strings.Builder
	for _, cost := range slices.Sorted(maps.Keys(byCost)) {
		fmt.Fprintf(&text, "%c%s\n", '0'+cost, string(byCost[cost]))
	}
	return text.String()
}

func costOf(share float64) uint8 { return uint8(math.Round(-math.Log2(share) * Bit)) }
