package evidence

import (
	"path"
	"strings"
)

// A syntax is a family of file types in which titles or definitions are written alike.
type syntax uint8

const (
	plainText syntax = iota // underlined headings, as in reStructuredText
	markdown
	asciiDoc
	org
	tex
	data // settings and tables, whose first line is no title

	// Source code.
	goSource
	cSource      // definitions start in the first column
	javaSource   // methods are indented and have no keyword
	scriptSource // every definition has a keyword, or assigns in the first column
	shellSource
)

func (s syntax) isSource() bool { return s >= goSource }

// syntaxOf returns the syntax of the files with a lower-case extension.
func syntaxOf(extension string) syntax {
	switch extension {
	case ".md", ".markdown", ".mdx", ".mkd", ".rmd", ".qmd":
		return markdown
	case ".adoc", ".asciidoc":
		return asciiDoc
	case ".org":
		return org
	case ".tex":
		return tex
	case ".json", ".jsonl", ".yaml", ".yml", ".toml", ".ini", ".conf", ".cfg", ".xml", ".svg", ".csv", ".tsv", ".log",
		".css", ".lock", ".dts", ".dtsi", ".s", ".asm", ".mk", ".cmake", ".patch", ".diff":
		return data
	case ".go":
		return goSource
	case ".c", ".h", ".m":
		return cSource
	case ".cc", ".cpp", ".cxx", ".hh", ".hpp", ".hxx", ".cu", ".mm", ".java", ".cs", ".dart", ".groovy",
		".js", ".mjs", ".cjs", ".jsx", ".ts", ".tsx", ".vue":
		return javaSource
	case ".py", ".pyi", ".rb", ".rs", ".kt", ".kts", ".scala", ".swift", ".php", ".pl", ".pm", ".lua", ".ex", ".exs",
		".jl", ".zig", ".nim", ".r", ".proto":
		return scriptSource
	case ".sh", ".bash", ".zsh", ".ksh":
		return shellSource
	}
	return plainText
}

// splitName returns a file's name without its extensions, and its syntax. A
// compressed file, or one such as guide.md.txt, has the syntax of the inner name.
func splitName(name string) (stem string, _ syntax) {
	const longestExtension = len(".markdown")
	for {
		extension := strings.ToLower(path.Ext(name))
		isWord := len(extension) > 1 && len(extension) <= longestExtension && 'a' <= extension[1] && extension[1] <= 'z'
		if !isWord || len(extension) >= len(name) || strings.Contains(extension, " ") {
			return name, plainText
		}
		name = strings.TrimSuffix(name, path.Ext(name))
		switch extension {
		case ".gz", ".bz2", ".xz", ".zst", ".txt", ".in":
		default:
			return name, syntaxOf(extension)
		}
	}
}
