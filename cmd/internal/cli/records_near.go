package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/search/records"
	"github.com/sigsearch/sigsearch/sigindex/stree"
)

// recordsNear holds the flags of nearest and of pairs.
type recordsNear struct {
	*recordsFlags
	k                 int
	within            float64
	metric, aggregate string
	to                []int
	items             []string
}

func recordsMetrics() []string {
	return []string{stree.Hamming: "hamming", stree.Jaccard: "jaccard", stree.Cosine: "cosine"}
}

func recordsAggregates() []string {
	return []string{stree.Average: "average", stree.Minimum: "min", stree.Maximum: "max"}
}

func (f *recordsNear) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.IntVarP(&f.k, "limit", "k", 10, "print the `K` nearest; with --within alone, all are printed")
	flags.Float64Var(&f.within, "within", 0, "print only what is at most distance `D` away")
	choiceVar(cmd, &f.metric, "metric", "the distance (for hamming the items that differ, else 1 − similarity)",
		recordsMetrics()...)
	flags.StringSliceVar(&f.options.Ignore, "ignore", nil, "leave these `FIELDS` out of the comparison, such as id,url")
}

func newRecordsNearestCommand(shared *recordsFlags) *cobra.Command {
	f := &recordsNear{recordsFlags: shared}
	cmd := &cobra.Command{
		Use:   "nearest FILE (--to N | --items 'a b c')",
		Short: "Print the records most like one of them, or like a list of items",
		Long: `Print the distance, number and text of the nearest records, nearest first and
ties by number. A record is the set of its field=value items; a basket is the
set of its items.`,
		Example: `  sigsearch records nearest people.csv --to 17 -k 5 --ignore id
  sigsearch records nearest baskets.txt --items 'bread "olive oil"' --within 0.5 --metric jaccard
  sigsearch records nearest baskets.txt --to 4,9,12 --aggregate max`,
		Args: recordsArgs(1, 1, "one FILE; put the items in quotes after --items"),
		RunE: withInterrupt(f.nearest),
	}
	f.addFlags(cmd)
	cmd.Flags().IntSliceVar(&f.to, "to", nil,
		"compare with record `N`, which is left out of the answer; may be repeated")
	cmd.Flags().StringArrayVar(&f.items, "items", nil,
		"compare with these `ITEMS`, separated by spaces; may be repeated")
	choiceVar(cmd, &f.aggregate, "aggregate", "how to combine several distances", recordsAggregates()...)
	return cmd
}

func newRecordsPairsCommand(shared *recordsFlags) *cobra.Command {
	f := &recordsNear{recordsFlags: shared}
	cmd := &cobra.Command{
		Use:   "pairs FILE [FILE2]",
		Short: "Print the closest pairs of records, in one file or across two",
		Long: `Print the distance and the two numbers of the closest pairs of records, closest
first and ties by number. With FILE2, the second number is a record of FILE2.`,
		Example: `  sigsearch records pairs people.csv --within 0 --ignore id
  sigsearch records pairs old.jsonl new.jsonl -k 20 --metric jaccard`,
		Args: recordsArgs(1, 2, "one FILE or two"),
		RunE: withInterrupt(f.pairs),
	}
	f.addFlags(cmd)
	return cmd
}

func (f *recordsNear) limits(cmd *cobra.Command) (records.Limits, error) {
	metric := slices.Index(recordsMetrics(), f.metric)
	l := records.Limits{Metric: stree.Metric(metric), K: f.k}
	if cmd.Flags().Changed("within") {
		if l.Within = &f.within; !cmd.Flags().Changed("limit") {
			l.K = 0
		}
	}
	switch {
	case f.k < 1:
		return l, fmt.Errorf("-k %d asks for nothing: give 1 or more", f.k)
	case f.within < 0 || math.IsNaN(f.within):
		return l, fmt.Errorf("--within %v is no distance: give 0 or more", f.within)
	case f.within > 1 && l.Metric != stree.Hamming:
		return l, fmt.Errorf("--within %v is no %s distance: give 0 (equal) to 1 (nothing shared)", f.within, f.metric)
	}
	return l, nil
}

func (f *recordsNear) target() (records.Target, error) {
	aggregate := slices.Index(recordsAggregates(), f.aggregate)
	t := records.Target{Records: f.to, Aggregate: stree.Aggregate(aggregate)}
	if len(f.to)+len(f.items) == 0 {
		return t, errors.New("records nearest needs something to be near: give --to N or --items 'a b c'")
	}
	for _, list := range f.items {
		items, err := splitItems(list)
		if err != nil {
			return t, err
		}
		t.Items = append(t.Items, items)
	}
	return t, nil
}

// splitItems divides a list at the spaces outside double quotes. Inside them, "" is a quote.
func splitItems(list string) ([]string, error) {
	var items []string
	var item strings.Builder
	quoted, closed := false, false
	for _, r := range list + " " {
		switch {
		case r == '"':
			if quoted = !quoted; closed {
				item.WriteRune(r)
			}
		case quoted || !unicode.IsSpace(r):
			item.WriteRune(r)
		case item.Len() > 0:
			items = append(items, item.String())
			item.Reset()
		}
		closed = r == '"' && !quoted
	}
	if quoted {
		return nil, fmt.Errorf("--items %s opens a quote and never closes it", list)
	} else if len(items) == 0 {
		return nil, errors.New("--items is empty: list some, separated by spaces")
	}
	return items, nil
}

func (f *recordsNear) nearest(cmd *cobra.Command, args []string) error {
	limits, err := f.limits(cmd)
	if err != nil {
		return err
	}
	target, err := f.target()
	if err != nil {
		return err
	}
	file, err := f.open(cmd, args[0])
	if err != nil {
		return err
	}
	defer file.Close()
	out, found := newRecordsOutput(cmd), 0
	stats, err := file.Nearest(cmd.Context(), target, limits, func(r records.Record, distance float64) error {
		if found++; f.json {
			return out.line(fmt.Appendf(nil, `{"record":%d,"distance":%v}`, r.Number, distance))
		}
		fmt.Fprintf(out, "%s\t%d\t", distanceText(distance), r.Number)
		return out.line(r.Text())
	})
	defer f.report(cmd, stats, err)
	return out.finish(found, err)
}

func (f *recordsNear) pairs(cmd *cobra.Command, args []string) error {
	limits, err := f.limits(cmd)
	if err != nil {
		return err
	}
	var files [2]*records.File
	for i, path := range args {
		if i > 0 && path == "-" && args[0] == "-" {
			return errors.New("standard input can be read only once: give - alone to pair its records with each other")
		}
		if files[i], err = f.open(cmd, path); err != nil {
			return err
		}
		defer files[i].Close()
	}
	out, found := newRecordsOutput(cmd), 0
	stats, err := files[0].Pairs(cmd.Context(), files[1], limits, func(a, b int, distance float64) (err error) {
		if found++; f.json {
			_, err = fmt.Fprintf(out, "{\"a\":%d,\"b\":%d,\"distance\":%v}\n", a, b, distance)
		} else {
			_, err = fmt.Fprintf(out, "%s\t%d\t%d\n", distanceText(distance), a, b)
		}
		return err
	})
	defer f.report(cmd, stats, err)
	return out.finish(found, err)
}

func distanceText(d float64) string {
	if d == math.Trunc(d) {
		return strconv.Itoa(int(d))
	}
	return strconv.FormatFloat(d, 'f', 4, 64)
}

func (f *recordsNear) report(cmd *cobra.Command, s records.NearStats, err error) {
	if f.stats && err == nil {
		fmt.Fprintf(cmd.ErrOrStderr(),
			"%d records: %d signatures and %d directory entries compared in %d pages, %d refined on their items\n",
			s.Records, s.Sets, s.Entries, s.Pages, s.Refined)
	}
}
