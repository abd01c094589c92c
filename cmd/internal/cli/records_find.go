package cli

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/search/records"
)

type recordsFind struct {
	*recordsFlags
	count, number, header bool
}

func newRecordsFindCommand(shared *recordsFlags) *cobra.Command {
	f := &recordsFind{recordsFlags: shared}
	cmd := &cobra.Command{
		Use:   "find FILE CONDITION...",
		Short: "Print the records that meet every condition",
		Long: `Print the records that meet every condition.

  a.b.c=value   the field c of b of a; through an array, any element will do
  **.c=value    a field c at any depth; * stands for exactly one key
  item          a basket that holds the item

Values match exactly, case included. JSON numbers match by value, at any size.
A field may be named in another letter case, if the file spells it in only one.`,
		Example: `  sigsearch records find art.jsonl classification=painting contributors.gender=Female
  sigsearch records find -c art.jsonl '**.name=woman'
  sigsearch records find baskets.txt bread butter`,
		Args: recordsArgs(2, math.MaxInt, "a FILE and at least one condition, such as name=Ada"),
		RunE: withInterrupt(f.run),
	}
	cmd.Flags().BoolVarP(&f.count, "count", "c", false, "print only how many records match")
	cmd.Flags().BoolVarP(&f.number, "number", "n", false, "put its number and a tab before each record")
	cmd.Flags().BoolVar(&f.header, "header", false, "print the CSV header above the records")
	return cmd
}

func (f *recordsFind) run(cmd *cobra.Command, args []string) error {
	file, err := f.open(cmd, args[0])
	if err != nil {
		return err
	}
	defer file.Close()
	out := newRecordsOutput(cmd)
	stats, err := file.Find(cmd.Context(), args[1:], func(r records.Record) error { return f.print(out, r) })
	if err == nil && f.count {
		fmt.Fprintln(out, stats.Matches)
	}
	if err == nil && f.stats {
		defer fmt.Fprintf(cmd.ErrOrStderr(), "%d of %d objects visited, %d signatures checked, %d bit slices read\n"+
			"%d of %d records read: %d matches, %d false drops\n",
			stats.ObjectsVisited, stats.Objects, stats.SignaturesChecked, stats.SlicesRead,
			stats.Drops, stats.Records, stats.Matches, stats.Drops-stats.Matches)
	}
	return out.finish(stats.Matches, err)
}

func (f *recordsFind) print(out recordsOutput, r records.Record) error {
	switch {
	case f.count:
		return nil
	case f.json:
		value, err := r.JSON()
		if err != nil {
			return err
		}
		return out.line(fmt.Appendf(nil, `{"record":%d,"value":%s}`, r.Number, value))
	case f.header && r.Header() != "":
		if f.header = false; f.number {
			fmt.Fprint(out, "record\t")
		}
		_ = out.line([]byte(r.Header())) // the next write fails too
	}
	if f.number {
		fmt.Fprintf(out, "%d\t", r.Number)
	}
	return out.line(r.Text())
}
