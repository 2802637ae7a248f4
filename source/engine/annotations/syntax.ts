/** What a bare `-a` prints. It is itself a valid annotation file. */
export const ANNOTATION_SYNTAX = `; The syntax of an annotation file, for: hexink dump FILE -a ANNOTATIONS
;
; A semicolon starts a comment. Indentation and empty lines mean nothing.
; Offsets are hex, with or without 0x.

0000 8                   ; block: start a row here, 8 bytes a row from now on
File signature           ; free text, printed above the block
(0001-0003) format name  ; tag: bracket these bytes, and print this line

0x0008 16                ; a block line starts with 0, so write 0x1000, not 1000
[0008-000b]              ; a tag with no text only draws its brackets
"- text; \\"quoted\\""     ; in quotes: any first character, ; \\" and \\\\

-0021                    ; stop before this offset, until the next block

; The width is decimal, 1 to 64. Without one, the last width holds.
; Tag ranges are absolute, and include both ends.
; A block takes one tag of each kind: () <> [] {}
`;
