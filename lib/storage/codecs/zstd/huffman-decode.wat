;; Decodes Zstandard's Huffman-coded literals (RFC 8878, 4.2). The next 11 bits of a stream index two tables of bytes: the
;; code's length at 0, and its symbol at 0x900. A damaged stream is read for up to 48 KB before its start, and then refused.
(module
  (import "kernel" "memory" (memory 1))
  (import "kernel" "topBit" (func $topBit (param i32 i32) (result i32)))
  (import "kernel" "bitsAt" (func $bitsAt (param i32 i32) (result i32)))

  ;; Two FSE states take turns until the stream runs out. Gives the number of weights, or 0.
  (func (export "readWeights") (param $in i32) (param $inEnd i32) (param $table i32) (param $log i32) (param $weights i32) (result i32)
    (local $bit i32) (local $state i32) (local $other i32) (local $count i32) (local $width i32)
    (local.set $bit (i32.sub (call $topBit (local.get $in) (local.get $inEnd)) (local.get $log)))
    (local.set $state (i32.add (local.get $table) (i32.shl (call $bitsAt (local.get $bit) (local.get $log)) (i32.const 3))))
    (local.set $bit (i32.sub (local.get $bit) (local.get $log)))
    (local.set $other (i32.add (local.get $table) (i32.shl (call $bitsAt (local.get $bit) (local.get $log)) (i32.const 3))))
    (local.set $in (i32.shl (local.get $in) (i32.const 3)))
    (if (i32.lt_u (local.get $bit) (local.get $in)) (then (return (i32.const 0))))
    (loop $next
      (if (i32.gt_u (local.get $count) (i32.const 253)) (then (return (i32.const 0))))
      (i32.store8 (i32.add (local.get $weights) (local.get $count)) (i32.load offset=4 (local.get $state)))
      (local.set $count (i32.add (local.get $count) (i32.const 1)))
      (local.set $bit (i32.sub (local.get $bit) (local.tee $width (i32.load8_u offset=2 (local.get $state)))))
      (local.get $other)
      (local.set $other (i32.add (i32.load16_u (local.get $state))
                                 (i32.shl (call $bitsAt (local.get $bit) (local.get $width)) (i32.const 3))))
      (local.set $state)
      (br_if $next (i32.ge_u (local.get $bit) (local.get $in))))
    (i32.store8 (i32.add (local.get $weights) (local.get $count)) (i32.load offset=4 (local.get $state)))
    (i32.add (local.get $count) (i32.const 1)))

  ;; There are 1 to 255 weights, each below 16. One more is implied: that which brings the sum to a power of two.
  ;; Gives whether they make a code. It may read 16 bytes past the weights, and write 16 past each table.
  (func (export "buildCodes") (param $weights i32) (param $count i32) (result i32)
    (local $symbol i32) (local $sum i32) (local $log i32) (local $weight i32) (local $at i32) (local $stop i32)
    (local $group i32) (local $found i32)
    (loop $add
      (local.set $sum (i32.add (local.get $sum)
        (i32.shr_u (i32.shl (i32.const 1) (i32.load8_u (i32.add (local.get $weights) (local.get $symbol)))) (i32.const 1))))
      (br_if $add (i32.lt_u (local.tee $symbol (i32.add (local.get $symbol) (i32.const 1))) (local.get $count))))
    (local.set $log (i32.sub (i32.const 32) (i32.clz (local.get $sum))))
    (local.set $sum (i32.sub (i32.shl (i32.const 1) (local.get $log)) (local.get $sum)))
    (if (i32.or (i32.ge_u (i32.sub (local.get $log) (i32.const 1)) (i32.const 11)) (i32.ne (i32.popcnt (local.get $sum)) (i32.const 1)))
      (then (return (i32.const 0))))
    (v128.store (i32.add (local.get $weights) (local.get $count))
                (i8x16.replace_lane 0 (v128.const i64x2 0 0) (i32.sub (i32.const 32) (i32.clz (local.get $sum)))))

    ;; Codes are given out by weight and then by symbol. Sixteen weights are compared at a time.
    (loop $weight
      (local.set $weight (i32.add (local.get $weight) (i32.const 1)))
      (local.set $group (i32.const 0))
      (loop $group
        (local.set $found (i8x16.bitmask
          (i8x16.eq (v128.load (i32.add (local.get $weights) (local.get $group))) (i8x16.splat (local.get $weight)))))
        (loop $symbol
          (if (local.get $found)
            (then
              (local.set $symbol (i32.add (local.get $group) (i32.ctz (local.get $found))))
              (local.set $stop (i32.add (local.get $at) (i32.shr_u (i32.shl (i32.const 1024) (local.get $weight)) (local.get $log))))
              (loop $fill
                (v128.store (local.get $at) (i8x16.splat (i32.sub (i32.add (local.get $log) (i32.const 1)) (local.get $weight))))
                (v128.store offset=0x900 (local.get $at) (i8x16.splat (local.get $symbol)))
                (br_if $fill (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $stop))))
              (local.set $at (local.get $stop))
              (local.set $found (i32.and (local.get $found) (i32.sub (local.get $found) (i32.const 1))))
              (br $symbol))))
        (br_if $group (i32.le_u (local.tee $group (i32.add (local.get $group) (i32.const 16))) (local.get $count))))
      (br_if $weight (i32.lt_u (local.get $weight) (local.get $log))))
    (i32.const 1))

  ;; Decodes downwards from $bit, and gives whether that used up the stream at $in exactly.
  (func $finish (param $in i32) (param $bit i32) (param $out i32) (param $outEnd i32) (result i32)
    (local $index i32)
    (loop $next
      (if (i32.lt_u (local.get $out) (local.get $outEnd))
        (then
          (local.set $index (call $bitsAt (i32.sub (local.get $bit) (i32.const 11)) (i32.const 11)))
          (local.set $bit (i32.sub (local.get $bit) (i32.load8_u (local.get $index))))
          (i32.store8 (local.get $out) (i32.load8_u offset=0x900 (local.get $index)))
          (local.set $out (i32.add (local.get $out) (i32.const 1)))
          (br $next))))
    (i32.eq (local.get $bit) (i32.shl (local.get $in) (i32.const 3))))

  (func (export "decodeOneStream") (param $in i32) (param $inEnd i32) (param $out i32) (param $outEnd i32) (result i32)
    (call $finish (local.get $in) (call $topBit (local.get $in) (local.get $inEnd)) (local.get $out) (local.get $outEnd)))

  ;; Stands for `decodeOneStream` on each of four streams, which give $stride symbols each, and the last what is left.
  ;; They advance together, five symbols to a load. A 1 is put below the loaded bits: how far it has risen tells how
  ;; many were used.
  (func (export "decodeFourStreams")
    (param $inA i32) (param $inB i32) (param $inC i32) (param $inD i32) (param $inEnd i32)
    (param $outStart i32) (param $stride i32) (param $outEnd i32) (result i32)
    (local $bitA i32) (local $bitB i32) (local $bitC i32) (local $bitD i32)
    (local $bitsA i64) (local $bitsB i64) (local $bitsC i64) (local $bitsD i64)
    (local $out i32) (local $half i32) (local $stop i32) (local $limit i32) (local $index i32)
    (local.set $bitA (call $topBit (local.get $inA) (local.get $inB)))
    (local.set $bitB (call $topBit (local.get $inB) (local.get $inC)))
    (local.set $bitC (call $topBit (local.get $inC) (local.get $inD)))
    (local.set $bitD (call $topBit (local.get $inD) (local.get $inEnd)))
    (local.set $out (local.get $outStart))
    (local.set $half (i32.add (local.get $out) (i32.shl (local.get $stride) (i32.const 1))))
    (local.set $limit (i32.sub (local.get $outEnd) (i32.mul (local.get $stride) (i32.const 3))))
    (loop $load
      (if (i32.le_u (local.tee $stop (i32.add (local.get $out) (i32.const 5))) (local.get $limit))
        (then
          (local.set $bitsA (i64.or (i64.const 0x80) (i64.shl (i64.load (i32.shr_u (i32.sub (local.get $bitA) (i32.const 57)) (i32.const 3)))
                                    (i64.extend_i32_u (i32.and (i32.sub (i32.const 0) (local.get $bitA)) (i32.const 7))))))
          (local.set $bitsA (i64.and (local.get $bitsA) (i64.const -0x80)))
          (local.set $bitsB (i64.or (i64.const 0x80) (i64.shl (i64.load (i32.shr_u (i32.sub (local.get $bitB) (i32.const 57)) (i32.const 3)))
                                    (i64.extend_i32_u (i32.and (i32.sub (i32.const 0) (local.get $bitB)) (i32.const 7))))))
          (local.set $bitsB (i64.and (local.get $bitsB) (i64.const -0x80)))
          (local.set $bitsC (i64.or (i64.const 0x80) (i64.shl (i64.load (i32.shr_u (i32.sub (local.get $bitC) (i32.const 57)) (i32.const 3)))
                                    (i64.extend_i32_u (i32.and (i32.sub (i32.const 0) (local.get $bitC)) (i32.const 7))))))
          (local.set $bitsC (i64.and (local.get $bitsC) (i64.const -0x80)))
          (local.set $bitsD (i64.or (i64.const 0x80) (i64.shl (i64.load (i32.shr_u (i32.sub (local.get $bitD) (i32.const 57)) (i32.const 3)))
                                    (i64.extend_i32_u (i32.and (i32.sub (i32.const 0) (local.get $bitD)) (i32.const 7))))))
          (local.set $bitsD (i64.and (local.get $bitsD) (i64.const -0x80)))
          (loop $symbols
            (local.set $index (i32.wrap_i64 (i64.shr_u (local.get $bitsA) (i64.const 53))))
            (local.set $bitsA (i64.shl (local.get $bitsA) (i64.load8_u (local.get $index))))
            (i32.store8 (local.get $out) (i32.load8_u offset=0x900 (local.get $index)))
            (local.set $index (i32.wrap_i64 (i64.shr_u (local.get $bitsB) (i64.const 53))))
            (local.set $bitsB (i64.shl (local.get $bitsB) (i64.load8_u (local.get $index))))
            (i32.store8 (i32.add (local.get $out) (local.get $stride)) (i32.load8_u offset=0x900 (local.get $index)))
            (local.set $index (i32.wrap_i64 (i64.shr_u (local.get $bitsC) (i64.const 53))))
            (local.set $bitsC (i64.shl (local.get $bitsC) (i64.load8_u (local.get $index))))
            (i32.store8 (local.get $half) (i32.load8_u offset=0x900 (local.get $index)))
            (local.set $index (i32.wrap_i64 (i64.shr_u (local.get $bitsD) (i64.const 53))))
            (local.set $bitsD (i64.shl (local.get $bitsD) (i64.load8_u (local.get $index))))
            (i32.store8 (i32.add (local.get $half) (local.get $stride)) (i32.load8_u offset=0x900 (local.get $index)))
            (local.set $half (i32.add (local.get $half) (i32.const 1)))
            (br_if $symbols (i32.lt_u (local.tee $out (i32.add (local.get $out) (i32.const 1))) (local.get $stop))))
          (local.set $bitA (i32.sub (i32.add (local.get $bitA) (i32.const 7)) (i32.wrap_i64 (i64.ctz (local.get $bitsA)))))
          (local.set $bitB (i32.sub (i32.add (local.get $bitB) (i32.const 7)) (i32.wrap_i64 (i64.ctz (local.get $bitsB)))))
          (local.set $bitC (i32.sub (i32.add (local.get $bitC) (i32.const 7)) (i32.wrap_i64 (i64.ctz (local.get $bitsC)))))
          (local.set $bitD (i32.sub (i32.add (local.get $bitD) (i32.const 7)) (i32.wrap_i64 (i64.ctz (local.get $bitsD)))))
          (br $load))))
    (local.set $stop (i32.add (local.get $outStart) (local.get $stride)))
    (call $finish (local.get $inA) (local.get $bitA) (local.get $out) (local.get $stop))
    (local.set $stop (i32.add (local.get $stop) (local.get $stride)))
    (i32.and (call $finish (local.get $inB) (local.get $bitB) (i32.add (local.get $out) (local.get $stride)) (local.get $stop)))
    (i32.and (call $finish (local.get $inC) (local.get $bitC) (local.get $half) (i32.add (local.get $stop) (local.get $stride))))
    (i32.and (call $finish (local.get $inD) (local.get $bitD) (i32.add (local.get $half) (local.get $stride)) (local.get $outEnd)))))
