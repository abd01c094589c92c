package eval

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/eval/internal/collection"
	"github.com/sigsearch/sigsearch/eval/internal/document"
	"github.com/sigsearch/sigsearch/eval/internal/stats"
	"github.com/sigsearch/sigsearch/eval/internal/workload"
	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/index/pair"
	"github.com/sigsearch/sigsearch/internal/text/cutter"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

// Phrases says how many blocks a search for a phrase reads in vain, with and without the signatures of adjacent
// pairs of words.
type Phrases struct {
	// Bytes and BuildSeconds are those of the pair signatures.
	Bytes        int64            `json:"bytes"`
	BuildSeconds float64          `json:"build_seconds"`
	Workloads    []PhraseWorkload `json:"workloads"`
}

// A PhraseWorkload is a group of phrases. Counts are of blocks, summed over the queries.
type PhraseWorkload struct {
	Name    string `json:"name"`
	Words   int    `json:"words"` // in each phrase
	Queries int    `json:"queries"`
	// TrueDrops hold the phrase. FalseDropsWithoutPairs hold all its words, but not in a row, and FalseDrops are
	// those of them that pass the pair signatures too.
	TrueDrops              int     `json:"true_drops"`
	FalseDropsWithoutPairs int     `json:"false_drops_without_pairs"`
	FalseDrops             int     `json:"false_drops"`
	PredictedFalseDrops    float64 `json:"predicted_false_drops"`
	// Missed counts the blocks that the signatures rule out for a pair that they have: a fault.
	Missed int `json:"missed"`
}

// maxPhraseQueries bounds the memory, as the truth lists the blocks of every word, however common.
const maxPhraseQueries = 100

// A phraseBench holds the pair signatures and the truth to judge them by.
type phraseBench struct {
	pairs  *pair.Index
	truth  *collection.Truth
	blocks int
}

// measurePhrases returns nil if the text has no phrase.
func (c *comparison) measurePhrases(
	ctx context.Context, text *collection.Collection, progress func(float64),
) (*Phrases, error) {
	workloads, err := workload.DrawPhrases(ctx, text, min(c.Samples, maxPhraseQueries), c.Seed)
	workloads = slices.DeleteFunc(workloads, func(w workload.Workload) bool { return len(w.Queries) == 0 })
	if err != nil || len(workloads) == 0 {
		return nil, err
	}
	b := phraseBench{blocks: len(text.Blocks)}
	if b.pairs, err = pair.Open(sigindex.Memory(text.Pairs), b.blocks); err != nil {
		return nil, err
	}
	if b.truth, err = text.Scan(ctx, phrasesAndPairs(workloads), progress); err != nil {
		return nil, err
	}
	result := &Phrases{Bytes: int64(len(text.Pairs)), BuildSeconds: text.PairsTime.Seconds()}
	for _, w := range workloads {
		counts := PhraseWorkload{Name: w.Name, Words: w.Words, Queries: len(w.Queries)}
		for _, q := range w.Queries {
			if err := cmp.Or(ctx.Err(), b.count(q.Terms, &counts)); err != nil {
				return nil, err
			}
		}
		result.Workloads = append(result.Workloads, counts)
	}
	return result, nil
}

// phrasesAndPairs returns what the truth must cover, as [collection.Collection.Scan] takes it.
func phrasesAndPairs(workloads []workload.Workload) (wanted []string) {
	for _, w := range workloads {
		for _, q := range w.Queries {
			wanted = append(wanted, strings.Join(q.Terms, " "))
			for i := range len(q.Terms) - 1 {
				wanted = append(wanted, strings.Join(q.Terms[i:i+2], " "))
			}
		}
	}
	return wanted
}

// holding returns the blocks in which some terms truly stand in a row.
func (b phraseBench) holding(terms ...string) signature.Signature {
	blocks := signature.New(b.blocks)
	for _, block := range b.truth.BlocksOf[strings.Join(terms, " ")] {
		blocks.Set(int(block))
	}
	bitset.And(blocks, b.truth.Known)
	return blocks
}

// A phrasePair is two terms in a row: as the signatures know them, and the blocks that truly have them.
type phrasePair struct {
	code   pair.Pair
	blocks signature.Signature
}

// count adds the outcome of one phrase to a workload's.
func (b phraseBench) count(terms []string, w *PhraseWorkload) error {
	var pairs []phrasePair
	inVain := b.holding(terms[0])
	for i, term := range terms[1:] {
		bitset.And(inVain, b.holding(term))
		code := cutter.Pair(cutter.Fingerprint([]byte(terms[i])), cutter.Fingerprint([]byte(term)))
		if !slices.ContainsFunc(pairs, func(p phrasePair) bool { return p.code == code }) {
			pairs = append(pairs, phrasePair{code, b.holding(terms[i], term)})
		}
	}
	withAllWords := inVain.Weight()
	bitset.AndNot(inVain, b.holding(terms...))
	w.TrueDrops += withAllWords - inVain.Weight()
	w.FalseDropsWithoutPairs += inVain.Weight()

	predicted, err := b.predict(inVain, pairs)
	if err != nil {
		return err
	}
	for _, p := range pairs {
		kept := slices.Clone(p.blocks)
		if err := cmp.Or(b.pairs.Narrow(inVain, p.code), b.pairs.Narrow(kept, p.code)); err != nil {
			return err
		}
		w.Missed += p.blocks.Weight() - kept.Weight()
	}
	w.FalseDrops += inVain.Weight()
	w.PredictedFalseDrops += predicted
	return nil
}

// predict returns how many of some blocks are expected to pass for all the pairs. A block passes for a pair that
// it has. For each other pair it passes by chance, independently.
func (b phraseBench) predict(blocks signature.Signature, pairs []phrasePair) (float64, error) {
	if len(pairs) == 0 {
		return float64(blocks.Weight()), nil
	}
	having, lacking := slices.Clone(blocks), slices.Clone(blocks)
	bitset.And(having, pairs[0].blocks)
	bitset.AndNot(lacking, pairs[0].blocks)
	byChance, err := b.pairs.FalseDrops(lacking, pairs[0].code)
	ofHaving, errHaving := b.predict(having, pairs[1:])
	ofLacking, errLacking := b.predict(lacking, pairs[1:])
	return ofHaving + ofLacking*stats.Ratio(byChance, float64(lacking.Weight())), cmp.Or(err, errHaving, errLacking)
}

// total sums the workloads. It is all zero if phrases were not measured.
func (p *Phrases) total() (sum PhraseWorkload) {
	if p == nil {
		return sum
	}
	for _, w := range p.Workloads {
		sum.Queries += w.Queries
		sum.FalseDropsWithoutPairs += w.FalseDropsWithoutPairs
		sum.FalseDrops += w.FalseDrops
		sum.PredictedFalseDrops += w.PredictedFalseDrops
		sum.Missed += w.Missed
	}
	return sum
}

// summary is the sentence on phrases in the report's answer.
func (p *Phrases) summary(c Corpus) string {
	sum := p.total()
	if sum.FalseDropsWithoutPairs == 0 {
		return ""
	}
	return fmt.Sprintf("Pair signatures take %s (%s of the text). With them the mean phrase has %s blocks read in "+
		"vain (%s predicted), and without them %s.", termtext.Bytes(p.Bytes), shareOfText(p.Bytes, c),
		figure(stats.Ratio(sum.FalseDrops, sum.Queries)),
		figure(stats.Ratio(sum.PredictedFalseDrops, float64(sum.Queries))),
		figure(stats.Ratio(sum.FalseDropsWithoutPairs, sum.Queries)))
}

func (p *Phrases) section(c Corpus) document.Section {
	if p == nil {
		return document.Section{}
	}
	table := document.NewTable(1, "workload", "queries", "matches", "without pairs", "with pairs", "predicted")
	for _, w := range p.Workloads {
		mean := func(blocks int) string { return figure(stats.Ratio(blocks, w.Queries)) }
		table.Add(w.Name, termtext.Number(w.Queries), mean(w.TrueDrops), mean(w.FalseDropsWithoutPairs),
			mean(w.FalseDrops), figure(stats.Ratio(w.PredictedFalseDrops, float64(w.Queries))))
	}
	text := fmt.Sprintf("The blocks read in vain for a phrase, as means for one query. Without pair signatures, "+
		"they are all that hold its words, but not in a row. The signatures take %s (%s of the text). The phrases "+
		"are words that stand in a row in the text, or any two of the %d commonest words. Stop words count.",
		termtext.Bytes(p.Bytes), shareOfText(p.Bytes, c), workload.CommonWords)
	return document.Section{Title: "Phrases", Paragraphs: []string{text}, Tables: []document.Table{table}}
}
