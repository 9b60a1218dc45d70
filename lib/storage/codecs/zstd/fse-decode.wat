;; Reads and builds the tables of Zstandard's finite state entropy coding (RFC 8878, 4.1).
;; A distribution is 64 counts of 16 bits, where -1 stands for "less than one".
;; A state is the address of 8 bytes: the lowest next state (16 bits), how many bits to add to it, how many extra bits the
;; symbol's value has, and its lowest value (32 bits). So tables lie in the first 64 KB. 0x1200 to 0x1400 is scratch.
(module
  (import "kernel" "memory" (memory 1))

  ;; Reads the distribution at $in, of at most $symbols symbols. Its first 4 bits, which give $log, are passed over.
  ;; Gives the address after it, or 0. It reads at most 256 bytes, and the caller checks that they were the input's.
  (func (export "readCounts") (param $in i32) (param $log i32) (param $symbols i32) (param $counts i32) (result i32)
    (local $bit i32) (local $left i32) (local $symbol i32) (local $width i32) (local $value i32) (local $half i32) (local $short i32)
    (memory.fill (local.get $counts) (i32.const 0) (i32.const 128))
    (local.set $bit (i32.add (i32.shl (local.get $in) (i32.const 3)) (i32.const 4)))
    (local.set $left (i32.shl (i32.const 1) (local.get $log)))
    (loop $next
      (if (i32.ge_u (local.get $symbol) (local.get $symbols)) (then (return (i32.const 0))))
      ;; The value is from 0 to $left + 1, and the lowest $short values take a bit less.
      (local.set $width (i32.sub (i32.const 31) (i32.clz (i32.add (local.get $left) (i32.const 1)))))
      (local.set $half (i32.shl (i32.const 1) (local.get $width)))
      (local.set $short (i32.sub (i32.shl (local.get $half) (i32.const 1)) (i32.add (local.get $left) (i32.const 2))))
      (local.set $value (i32.shr_u (i32.load (i32.shr_u (local.get $bit) (i32.const 3))) (i32.and (local.get $bit) (i32.const 7))))
      (local.set $bit (i32.add (local.get $bit) (local.get $width)))
      (local.set $width (i32.and (local.get $value) (local.get $half)))
      (local.set $value (i32.and (local.get $value) (i32.sub (local.get $half) (i32.const 1))))
      (if (i32.ge_u (local.get $value) (local.get $short))
        (then
          (local.set $bit (i32.add (local.get $bit) (i32.const 1)))
          (if (local.get $width)
            (then (local.set $value (i32.sub (i32.add (local.get $value) (local.get $half)) (local.get $short)))))))
      (local.set $value (i32.sub (local.get $value) (i32.const 1)))
      (i32.store16 (i32.add (local.get $counts) (i32.shl (local.get $symbol) (i32.const 1))) (local.get $value))
      (local.set $symbol (i32.add (local.get $symbol) (i32.const 1)))
      (local.set $left (i32.sub (local.get $left) (select (i32.const 1) (local.get $value) (i32.lt_s (local.get $value) (i32.const 0)))))
      ;; After a zero, two bits at a time count further zeros.
      (if (i32.eqz (local.get $value))
        (then
          (loop $zeros
            (local.set $value (i32.and (i32.const 3)
              (i32.shr_u (i32.load (i32.shr_u (local.get $bit) (i32.const 3))) (i32.and (local.get $bit) (i32.const 7)))))
            (local.set $bit (i32.add (local.get $bit) (i32.const 2)))
            (local.set $symbol (i32.add (local.get $symbol) (local.get $value)))
            (br_if $zeros (i32.and (i32.eq (local.get $value) (i32.const 3)) (i32.lt_u (local.get $symbol) (local.get $symbols)))))))
      (br_if $next (local.get $left)))
    (i32.shr_u (i32.add (local.get $bit) (i32.const 7)) (i32.const 3)))

  ;; The counts must add up to 2^$log. $values has 8 bytes for each symbol, with its extra bits and lowest value in
  ;; the places that they have in a state.
  (func (export "buildStates") (param $counts i32) (param $log i32) (param $values i32) (param $table i32)
    (local $size i32) (local $high i32) (local $symbol i32) (local $count i32) (local $at i32) (local $step i32) (local $bits i32)
    (local.set $high (local.tee $size (i32.shl (i32.const 1) (local.get $log))))
    ;; The rarest symbols take the last states. Scratch keeps each symbol's next number.
    (loop $rare
      (local.set $count (i32.load16_s (i32.add (local.get $counts) (i32.shl (local.get $symbol) (i32.const 1)))))
      (if (i32.lt_s (local.get $count) (i32.const 0))
        (then
          (local.set $count (i32.const 1))
          (local.set $high (i32.sub (local.get $high) (i32.const 1)))
          (i32.store8 (i32.add (local.get $table) (i32.shl (local.get $high) (i32.const 3))) (local.get $symbol))))
      (i32.store offset=0x1200 (i32.shl (local.get $symbol) (i32.const 2)) (local.get $count))
      (br_if $rare (i32.lt_u (local.tee $symbol (i32.add (local.get $symbol) (i32.const 1))) (i32.const 64))))

    (local.set $step (i32.add (i32.add (i32.shr_u (local.get $size) (i32.const 1)) (i32.shr_u (local.get $size) (i32.const 3))) (i32.const 3)))
    (local.set $symbol (i32.const 0))
    (loop $spread
      (local.set $count (i32.load16_s (i32.add (local.get $counts) (i32.shl (local.get $symbol) (i32.const 1)))))
      (loop $place
        (if (i32.gt_s (local.get $count) (i32.const 0))
          (then
            (i32.store8 (i32.add (local.get $table) (i32.shl (local.get $at) (i32.const 3))) (local.get $symbol))
            (loop $skip
              (local.set $at (i32.and (i32.add (local.get $at) (local.get $step)) (i32.sub (local.get $size) (i32.const 1))))
              (br_if $skip (i32.ge_u (local.get $at) (local.get $high))))
            (local.set $count (i32.sub (local.get $count) (i32.const 1)))
            (br $place))))
      (br_if $spread (i32.lt_u (local.tee $symbol (i32.add (local.get $symbol) (i32.const 1))) (i32.const 64))))

    (local.set $at (local.get $table))
    (local.set $high (i32.add (local.get $table) (i32.shl (local.get $size) (i32.const 3))))
    (loop $state
      (local.set $symbol (i32.shl (i32.load8_u (local.get $at)) (i32.const 2)))
      (local.set $count (i32.load offset=0x1200 (local.get $symbol)))
      (i32.store offset=0x1200 (local.get $symbol) (i32.add (local.get $count) (i32.const 1)))
      (local.set $bits (i32.sub (i32.add (local.get $log) (i32.clz (local.get $count))) (i32.const 31)))
      (i64.store (local.get $at) (i64.or
        (i64.load (i32.add (local.get $values) (i32.shl (local.get $symbol) (i32.const 1))))
        (i64.extend_i32_u (i32.or (i32.shl (local.get $bits) (i32.const 16))
          (i32.add (local.get $table) (i32.shl (i32.sub (i32.shl (local.get $count) (local.get $bits)) (local.get $size)) (i32.const 3)))))))
      (br_if $state (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 8))) (local.get $high)))))

  ;; A stream is read from its end, below the highest bit that is set. Gives the address of that bit, counted in bits.
  ;; For a stream that is empty or has no such bit, that is before its start, which no reader accepts.
  (func (export "topBit") (param $in i32) (param $inEnd i32) (result i32)
    (local $last i32)
    (local.set $last (i32.load8_u (i32.sub (local.get $inEnd) (i32.const 1))))
    (select (i32.sub (i32.add (i32.shl (local.get $inEnd) (i32.const 3)) (i32.const 23)) (i32.clz (local.get $last)))
            (i32.sub (i32.shl (local.get $in) (i32.const 3)) (i32.const 1))
            (i32.and (i32.lt_u (local.get $in) (local.get $inEnd)) (i32.ne (local.get $last) (i32.const 0)))))

  ;; Up to 25 bits, from the address $bit upwards.
  (func (export "bitsAt") (param $bit i32) (param $count i32) (result i32)
    (i32.and (i32.shr_u (i32.load (i32.shr_u (local.get $bit) (i32.const 3))) (i32.and (local.get $bit) (i32.const 7)))
             (i32.sub (i32.shl (i32.const 1) (local.get $count)) (i32.const 1)))))
