package filetype

import "strings"

// All returns the known types, in the order of their names. Each has the name and the globs that it has in
// ripgrep 13, except mail and office, which ripgrep lacks.
func All() []Type {
	var all []Type
	for line := range strings.Lines(table) {
		if fields := strings.Fields(line); len(fields) > 0 {
			if strings.HasPrefix(line, "\t") {
				last := &all[len(all)-1]
				last.Globs = append(last.Globs, fields...)
			} else {
				all = append(all, Type{fields[0], fields[1:]})
			}
		}
	}
	return all
}

// table has a type on each line, with its globs. An indented line continues the one before.
const table = `
asciidoc   *.adoc *.asciidoc *.asc
asm        *.s *.S *.asm
awk        *.awk
bazel      BUILD WORKSPACE *.bzl *.bazel *.BUILD *.bazelrc
c          *.[chH] *.[chH].in *.cats
clojure    *.clj *.cljs *.cljc *.cljx
cmake      CMakeLists.txt *.cmake
config     *.conf *.cfg *.ini *.config
cpp        *.cc *.hh *.[ch]pp *.[ch]xx *.[ChH] *.inl *.cc.in *.hh.in *.[ch]pp.in *.[ch]xx.in *.[ChH].in
cs         *.cs
csharp     *.cs
css        *.css *.scss
csv        *.csv
cython     *.pyx *.pxd *.pxi
dart       *.dart
diff       *.diff *.patch
docker     *Dockerfile*
elisp      *.el
elixir     *.ex *.exs *.eex
elm        *.elm
erlang     *.erl *.hrl
fish       *.fish
fortran    *.f *.f77 *.f90 *.f95 *.F *.F77 *.F90 *.F95 *.pfo
fsharp     *.fs *.fsi *.fsx
go         *.go
gradle     *.gradle
groovy     *.groovy *.gradle
gzip       *.gz *.tgz
h          *.h *.hpp
haskell    *.hs *.lhs *.hsc *.c2hs *.cpphs
html       *.html *.htm *.ejs
java       *.java *.jsp *.jspx *.properties
js         *.js *.jsx *.vue
json       *.json composer.lock
jsonl      *.jsonl
julia      *.jl
jupyter    *.ipynb *.jpynb
kotlin     *.kt *.kts
less       *.less
lisp       *.lisp *.lsp *.el *.scm *.sc *.jl
lock       *.lock package-lock.json
log        *.log
lua        *.lua
mail       *.eml *.emlx *.mbox *.mbx mbox
make       [Mm]akefile [Mm]akefile.am [Mm]akefile.in *.mk *.mak
	[Gg][Nn][Uu]makefile [Gg][Nn][Uu]makefile.am [Gg][Nn][Uu]makefile.in
man        *.[0-9lnpx] *.[0-9][cEFMmpSx]
markdown   *.md *.markdown *.mdown *.mkdn
matlab     *.m
md         *.md *.markdown *.mdown *.mkdn
meson      meson.build meson_options.txt
minified   *.min.js *.min.css *.min.html
nim        *.nim *.nims *.nimf *.nimble
nix        *.nix
objc       *.m *.h
objcpp     *.mm *.h
ocaml      *.ml *.mli *.mll *.mly
office     *.docx *.xlsx *.pptx *.doc *.xls *.ppt *.odt *.ods *.odp *.rtf
org        *.org *.org_archive
pdf        *.pdf
perl       *.pl *.pm *.t *.perl *.PL *.plh *.plx
php        *.php *.phtml *.php3 *.php4 *.php5
po         *.po
protobuf   *.proto
ps         *.ps1 *.psm1 *.psd1 *.ps1xml *.cdxml
py         *.py
r          *.R *.r *.Rmd *.Rnw
readme     README* *README
rst        *.rst
ruby       *.rb *.rbw *.gemspec Gemfile Rakefile config.ru .irbrc
rust       *.rs
sass       *.sass *.scss
scala      *.scala *.sbt
sh         *.sh *.bash *.zsh *.ksh *.csh *.tcsh *.bashrc *.kshrc *.cshrc
	.profile .login .logout .kshrc .cshrc .tcshrc profile
	.bashrc .bash_profile .bash_login .bash_logout bashrc bash_profile bash_login bash_logout
	.zshrc .zshenv .zprofile .zlogin .zlogout zshrc zshenv zprofile zlogin zlogout
sql        *.sql *.psql
svg        *.svg
swift      *.swift
tcl        *.tcl
tex        *.tex *.ltx *.bib *.sty *.cls *.dtx *.ins
tf         *.tf
thrift     *.thrift
toml       *.toml Cargo.lock
ts         *.ts *.tsx
txt        *.txt
verilog    *.v *.vh *.sv *.svh
vhdl       *.vhd *.vhdl
vim        *.vim
xml        *.xml *.xsd *.xsl *.xslt *.dtd *.xhtml *.rng *.sch *.xjb *.xml.dist
yacc       *.y
yaml       *.yaml *.yml
zig        *.zig
zsh        *.zsh .zshrc .zshenv .zprofile .zlogin .zlogout zshrc zshenv zprofile zlogin zlogout
`
