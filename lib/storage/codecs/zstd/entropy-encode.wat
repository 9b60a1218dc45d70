;; Counts the symbols of a Zstandard block, and writes them with the codes that zstd-encoder.ts has made of the counts.
;; Streams are written backwards, for the decoder reads them from the end, and may spill 8 bytes past it.
;;   0x0000  256 words: the counts of the literals, and later their Huffman codes, each above 8 bits of length
;;   0x0400  64 words each: the counts of the codes of literal lengths, of offsets, and of match lengths
;;   0x0700  the codes of literal lengths below 64, and at 0x0740 those of match lengths below 131
;;   0x1000  64 entries each, in the same order as the counts. An entry is four words: what to add to a state so that its
;;           high half is the number of bits to write, the address from which the rest of the state indexes the next,
;;           the number of extra bits, and a state to start from
(module
  (import "kernel" "memory" (memory 1))

  (func (export "countLiterals") (param $in i32) (param $inEnd i32)
    (local $slot i32)
    (memory.fill (i32.const 0) (i32.const 0) (i32.const 0x400))
    (loop $next
      (local.set $slot (i32.shl (i32.load8_u (local.get $in)) (i32.const 2)))
      (i32.store (local.get $slot) (i32.add (i32.load (local.get $slot)) (i32.const 1)))
      (br_if $next (i32.lt_u (local.tee $in (i32.add (local.get $in) (i32.const 1))) (local.get $inEnd)))))

  ;; Writes the last bits of a stream, which are at most 55, and the 1 that marks its end.
  (func $close (param $out i32) (param $bits i64) (param $held i32) (result i32)
    (i64.store (local.get $out) (i64.or (local.get $bits) (i64.shl (i64.const 1) (i64.extend_i32_u (local.get $held)))))
    (i32.add (i32.add (local.get $out) (i32.shr_u (local.get $held) (i32.const 3))) (i32.const 1)))

  ;; The input is not empty. Gives the end of the output.
  (func (export "encodeLiterals") (param $in i32) (param $at i32) (param $out i32) (result i32)
    (local $bits i64) (local $held i32) (local $code i32)
    (loop $next
      (local.set $at (i32.sub (local.get $at) (i32.const 1)))
      (local.set $code (i32.shl (i32.load8_u (local.get $at)) (i32.const 2)))
      (local.set $bits (i64.or (local.get $bits) (i64.shl (i64.load16_u offset=1 (local.get $code)) (i64.extend_i32_u (local.get $held)))))
      (local.set $held (i32.add (local.get $held) (i32.load8_u (local.get $code))))
      (if (i32.eqz (i32.and (local.get $at) (i32.const 3)))
        (then
          (i64.store (local.get $out) (local.get $bits))
          (local.set $out (i32.add (local.get $out) (i32.shr_u (local.get $held) (i32.const 3))))
          (local.set $bits (i64.shr_u (local.get $bits) (i64.extend_i32_u (i32.and (local.get $held) (i32.const 56)))))
          (local.set $held (i32.and (local.get $held) (i32.const 7)))))
      (br_if $next (i32.gt_u (local.get $at) (local.get $in))))
    (call $close (local.get $out) (local.get $bits) (local.get $held)))

  ;; Counts the codes of one or more sequences, and notes them in the last word of each.
  (func (export "countSequences") (param $at i32) (param $end i32)
    (local $value i32) (local $code i32)
    (memory.fill (i32.const 0x400) (i32.const 0) (i32.const 0x300))
    (loop $next
      (local.set $value (i32.load (local.get $at)))
      (local.set $code (select (i32.load8_u offset=0x700 (i32.and (local.get $value) (i32.const 63)))
                               (i32.sub (i32.const 50) (i32.clz (local.get $value)))
                               (i32.lt_u (local.get $value) (i32.const 64))))
      (i32.store8 offset=12 (local.get $at) (local.get $code))
      (local.set $code (i32.shl (local.get $code) (i32.const 2)))
      (i32.store offset=0x400 (local.get $code) (i32.add (i32.load offset=0x400 (local.get $code)) (i32.const 1)))

      (local.set $code (i32.sub (i32.const 31) (i32.clz (i32.load offset=8 (local.get $at)))))
      (i32.store8 offset=13 (local.get $at) (local.get $code))
      (local.set $code (i32.shl (local.get $code) (i32.const 2)))
      (i32.store offset=0x500 (local.get $code) (i32.add (i32.load offset=0x500 (local.get $code)) (i32.const 1)))

      (local.set $value (i32.load offset=4 (local.get $at)))
      (local.set $code (select (i32.load8_u offset=0x740 (i32.and (local.get $value) (i32.const 127)))
                               (i32.sub (i32.const 67) (i32.clz (local.get $value)))
                               (i32.lt_u (local.get $value) (i32.const 128))))
      (i32.store8 offset=14 (local.get $at) (local.get $code))
      (local.set $code (i32.shl (local.get $code) (i32.const 2)))
      (i32.store offset=0x600 (local.get $code) (i32.add (i32.load offset=0x600 (local.get $code)) (i32.const 1)))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end)))))

  ;; Gives the end of the output. A state is from 2^log up to twice that, so 0 says that there is none yet.
  (func (export "encodeSequences")
    (param $start i32) (param $at i32) (param $literalLog i32) (param $offsetLog i32) (param $matchLog i32) (param $out i32) (result i32)
    (local $bits i64) (local $held i32) (local $width i32) (local $literal i32) (local $offset i32) (local $match i32)
    (local $literalState i32) (local $offsetState i32) (local $matchState i32)
    (loop $next
      (local.set $at (i32.sub (local.get $at) (i32.const 16)))
      (local.set $literal (i32.shl (i32.load8_u offset=12 (local.get $at)) (i32.const 4)))
      (local.set $offset (i32.shl (i32.load8_u offset=13 (local.get $at)) (i32.const 4)))
      (local.set $match (i32.shl (i32.load8_u offset=14 (local.get $at)) (i32.const 4)))
      (if (local.get $literalState)
        (then
          (local.set $width (i32.shr_u (i32.add (local.get $offsetState) (i32.load offset=0x1400 (local.get $offset))) (i32.const 16)))
          (local.set $bits (i64.or (local.get $bits) (i64.shl (i64.extend_i32_u
            (i32.and (local.get $offsetState) (i32.xor (i32.shl (i32.const -1) (local.get $width)) (i32.const -1)))) (i64.extend_i32_u (local.get $held)))))
          (local.set $held (i32.add (local.get $held) (local.get $width)))
          (local.set $offsetState (i32.load16_u (i32.add (i32.load offset=0x1404 (local.get $offset))
            (i32.shl (i32.shr_u (local.get $offsetState) (local.get $width)) (i32.const 1)))))
          (local.set $width (i32.shr_u (i32.add (local.get $matchState) (i32.load offset=0x1800 (local.get $match))) (i32.const 16)))
          (local.set $bits (i64.or (local.get $bits) (i64.shl (i64.extend_i32_u
            (i32.and (local.get $matchState) (i32.xor (i32.shl (i32.const -1) (local.get $width)) (i32.const -1)))) (i64.extend_i32_u (local.get $held)))))
          (local.set $held (i32.add (local.get $held) (local.get $width)))
          (local.set $matchState (i32.load16_u (i32.add (i32.load offset=0x1804 (local.get $match))
            (i32.shl (i32.shr_u (local.get $matchState) (local.get $width)) (i32.const 1)))))
          (local.set $width (i32.shr_u (i32.add (local.get $literalState) (i32.load offset=0x1000 (local.get $literal))) (i32.const 16)))
          (local.set $bits (i64.or (local.get $bits) (i64.shl (i64.extend_i32_u
            (i32.and (local.get $literalState) (i32.xor (i32.shl (i32.const -1) (local.get $width)) (i32.const -1)))) (i64.extend_i32_u (local.get $held)))))
          (local.set $held (i32.add (local.get $held) (local.get $width)))
          (local.set $literalState (i32.load16_u (i32.add (i32.load offset=0x1004 (local.get $literal))
            (i32.shl (i32.shr_u (local.get $literalState) (local.get $width)) (i32.const 1))))))
        (else
          (local.set $literalState (i32.load offset=0x100c (local.get $literal)))
          (local.set $offsetState (i32.load offset=0x140c (local.get $offset)))
          (local.set $matchState (i32.load offset=0x180c (local.get $match)))))
      (local.set $width (i32.load offset=0x1008 (local.get $literal)))
      (local.set $bits (i64.or (local.get $bits) (i64.shl (i64.extend_i32_u
        (i32.and (i32.load offset=0 (local.get $at)) (i32.xor (i32.shl (i32.const -1) (local.get $width)) (i32.const -1)))) (i64.extend_i32_u (local.get $held)))))
      (local.set $held (i32.add (local.get $held) (local.get $width)))
      (i64.store (local.get $out) (local.get $bits))
      (local.set $out (i32.add (local.get $out) (i32.shr_u (local.get $held) (i32.const 3))))
      (local.set $bits (i64.shr_u (local.get $bits) (i64.extend_i32_u (i32.and (local.get $held) (i32.const 56)))))
      (local.set $held (i32.and (local.get $held) (i32.const 7)))
      (local.set $width (i32.load offset=0x1808 (local.get $match)))
      (local.set $bits (i64.or (local.get $bits) (i64.shl (i64.extend_i32_u
        (i32.and (i32.load offset=4 (local.get $at)) (i32.xor (i32.shl (i32.const -1) (local.get $width)) (i32.const -1)))) (i64.extend_i32_u (local.get $held)))))
      (local.set $held (i32.add (local.get $held) (local.get $width)))
      (local.set $width (i32.load offset=0x1408 (local.get $offset)))
      (local.set $bits (i64.or (local.get $bits) (i64.shl (i64.extend_i32_u
        (i32.and (i32.load offset=8 (local.get $at)) (i32.xor (i32.shl (i32.const -1) (local.get $width)) (i32.const -1)))) (i64.extend_i32_u (local.get $held)))))
      (local.set $held (i32.add (local.get $held) (local.get $width)))
      (i64.store (local.get $out) (local.get $bits))
      (local.set $out (i32.add (local.get $out) (i32.shr_u (local.get $held) (i32.const 3))))
      (local.set $bits (i64.shr_u (local.get $bits) (i64.extend_i32_u (i32.and (local.get $held) (i32.const 56)))))
      (local.set $held (i32.and (local.get $held) (i32.const 7)))
      (br_if $next (i32.gt_u (local.get $at) (local.get $start))))

    ;; The final states, without their top bits.
    (local.set $width (i32.add (local.get $matchLog) (local.get $offsetLog)))
    (call $close (local.get $out)
      (i64.or (local.get $bits) (i64.shl (i64.extend_i32_u (i32.or (i32.or
        (i32.xor (local.get $matchState) (i32.shl (i32.const 1) (local.get $matchLog)))
        (i32.shl (i32.xor (local.get $offsetState) (i32.shl (i32.const 1) (local.get $offsetLog))) (local.get $matchLog)))
        (i32.shl (i32.xor (local.get $literalState) (i32.shl (i32.const 1) (local.get $literalLog))) (local.get $width))))
        (i64.extend_i32_u (local.get $held))))
      (i32.add (i32.add (local.get $held) (local.get $width)) (local.get $literalLog)))))
