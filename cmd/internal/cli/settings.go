package cli

import (
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/index/writer"
	"github.com/sigsearch/sigsearch/search"
)

// settingsFlags are the flags that make up search.Settings.
type settingsFlags struct {
	cmd    *cobra.Command
	given  search.Settings
	coding string
}

func (f *settingsFlags) register(cmd *cobra.Command) {
	f.cmd = cmd
	flags, defaults := cmd.Flags(), search.DefaultSettings()
	flags.SortFlags = false
	flags.StringSliceVar(&f.given.Engines, "engines", defaults.Engines,
		"the `LIST` of engines to build, from "+strings.Join(search.Engines(), ", ")+"; or all")
	completeFlag(cmd, "engines", append([]string{"all"}, search.Engines()...)...)
	flags.IntVar(&f.given.BlockTerms, "block-terms", defaults.BlockTerms, "cut text into blocks of `D` distinct terms")
	flags.Float64Var(&f.given.FalseDropRate, "false-drop-rate", defaults.FalseDropRate,
		"size signatures so that a share `P` of blocks pass by chance")
	flags.IntVar(&f.given.Width, "width", 0, "give signatures `F` bits")
	flags.IntVar(&f.given.Weight, "weight", 0, "set `m` bits of a signature for each term")
	choiceVar(cmd, &f.coding, "coding", "what signatures hold", "words", "triplets")
	choiceVar(cmd, &f.given.Language, "language", "stems and stop words", analyze.Languages()...)
	flags.StringVar(&f.given.Encoding, "encoding", "",
		"read files that are not Unicode as `E`, such as windows-1252 (default auto)")
	flags.BoolVar(&f.given.Hidden, "hidden", false, "include hidden files and folders")
	flags.BoolVar(&f.given.NoIgnore, "no-ignore", false, "include what .gitignore and .ignore files leave out")
	flags.BoolVar(&f.given.Follow, "follow", false, "follow symbolic links")
	flags.BoolVar(&f.given.Binary, "binary", false, "read binary files as text")
	flags.BoolVar(&f.given.Archives, "archives", false, "read the files in zip and tar archives")
	flags.BoolVar(&f.given.NoNgrams, "no-ngrams", false, "leave out the n-gram signatures that speed up grep")
	flags.BoolVar(&f.given.NoPairs, "no-pairs", false, "leave out the pair signatures that speed up phrases")
}

// validate checks the flags that size signatures. The library cannot, since to it a zero means "not given".
func (f *settingsFlags) validate() error {
	changed := f.cmd.Flags().Changed
	for name, value := range map[string]int{"width": f.given.Width, "weight": f.given.Weight} {
		if changed(name) && value < 1 {
			return fmt.Errorf("--%s is %d: give at least 1 bit", name, value)
		}
		if changed(name) && changed("false-drop-rate") {
			return fmt.Errorf("--%s and --false-drop-rate both size the signatures: give one of them", name)
		}
	}
	return nil
}

// apply changes the settings that were given, and leaves the others as stored.
func (f *settingsFlags) apply(s *search.Settings) {
	changed := f.cmd.Flags().Changed
	if changed("width") || changed("weight") || changed("false-drop-rate") {
		s.Width, s.Weight = f.given.Width, f.given.Weight
	}
	if f.given.Encoding == "auto" {
		f.given.Encoding = ""
	}
	setIf(changed("engines"), &s.Engines, f.given.Engines)
	setIf(changed("block-terms"), &s.BlockTerms, f.given.BlockTerms)
	setIf(changed("false-drop-rate"), &s.FalseDropRate, f.given.FalseDropRate)
	setIf(changed("coding"), &s.Triplets, f.coding == "triplets")
	setIf(changed("language"), &s.Language, f.given.Language)
	setIf(changed("encoding"), &s.Encoding, f.given.Encoding)
	setIf(changed("hidden"), &s.Hidden, f.given.Hidden)
	setIf(changed("no-ignore"), &s.NoIgnore, f.given.NoIgnore)
	setIf(changed("follow"), &s.Follow, f.given.Follow)
	setIf(changed("binary"), &s.Binary, f.given.Binary)
	setIf(changed("archives"), &s.Archives, f.given.Archives)
	setIf(changed("ocr"), &s.OCR, f.given.OCR)
	setIf(changed("no-ngrams"), &s.NoNgrams, f.given.NoNgrams)
	setIf(changed("no-pairs"), &s.NoPairs, f.given.NoPairs)
}

func setIf[T any](condition bool, target *T, value T) {
	if condition {
		*target = value
	}
}

// updateFlags are the flags of every command that writes the index.
type updateFlags struct {
	settingsFlags
	index   indexFlag
	memory  byteSize
	rebuild bool
}

const defaultMemory = writer.DefaultMemory

func (f *updateFlags) register(cmd *cobra.Command) {
	f.settingsFlags.register(cmd)
	cmd.Flags().BoolVar(&f.given.OCR, "ocr", false, "read images and scanned PDFs through tesseract, each page once")
	f.memory = defaultMemory
	cmd.Flags().Var(&f.memory, "memory", "use at most this much memory")
	cmd.Flags().BoolVar(&f.rebuild, "rebuild", false, "read every file again")
	f.index.register(cmd)
}

// prepare returns the directory to update and how, and limits the process's memory.
func (f *updateFlags) prepare(args []string) (dir string, opts search.UpdateOptions, err error) {
	if err := f.validate(); err != nil {
		return "", opts, err
	}
	dir, err = f.index.dirToUpdate(args)
	limitMemory(int64(f.memory))
	opts = search.UpdateOptions{
		IndexPath: f.index.path(), Configure: f.apply, Memory: int64(f.memory), Rebuild: f.rebuild,
	}
	return dir, opts, err
}

// limitMemory makes the garbage collector hold the process to so many bytes.
func limitMemory(bytes int64) { debug.SetMemoryLimit(writer.HeapLimit(bytes)) }
