;; `decodeHybrid` of hybrid.ts for widths of 1 to 24 bits, eight values at a time.
;; It may read and write up to 32 bytes past the end of its input and output.
(module
  (import "kernel" "memory" (memory 1))

  ;; For four values that start at these bits: the bytes that hold each, as the indices of a swizzle.
  (func $bytesOf (param $bits v128) (result v128)
    (i32x4.add
      (i32x4.mul (i32x4.shr_u (local.get $bits) (i32.const 3)) (v128.const i32x4 0x01010101 0x01010101 0x01010101 0x01010101))
      (v128.const i32x4 0x03020100 0x03020100 0x03020100 0x03020100)))

  ;; Lanes cannot shift by different amounts, so each is multiplied until its value starts at bit 7.
  (func $factorsOf (param $bits v128) (result v128)
    (i8x16.swizzle
      (v128.const i8x16 128 64 32 16 8 4 2 1 0 0 0 0 0 0 0 0)
      (v128.or (v128.and (local.get $bits) (v128.const i32x4 7 7 7 7))
               (v128.const i32x4 0x08080800 0x08080800 0x08080800 0x08080800))))

  ;; Gives whether the input held enough values and each was below `limit`.
  (func (export "run")
    (param $in i32) (param $inEnd i32) (param $out i32) (param $outEnd i32) (param $width i32) (param $limit i32)
    (result i32)
    (local $header i32) (local $shift i32) (local $stop i32) (local $half i32)
    (local $mask v128) (local $bits v128) (local $low v128) (local $high v128) (local $greatest v128)
    (local $lowBytes v128) (local $lowFactors v128) (local $highBytes v128) (local $highFactors v128)

    (local.set $mask (i32x4.splat (i32.sub (i32.shl (i32.const 1) (local.get $width)) (i32.const 1))))
    (local.set $bits (i32x4.mul (i32x4.splat (local.get $width)) (v128.const i32x4 0 1 2 3)))
    (local.set $lowBytes (call $bytesOf (local.get $bits)))
    (local.set $lowFactors (call $factorsOf (local.get $bits)))
    ;; The second four start `half` bytes on, and with an odd width four bits more.
    (local.set $half (i32.shr_u (local.get $width) (i32.const 1)))
    (local.set $bits (i32x4.add (local.get $bits)
                                (i32x4.splat (i32.shl (i32.and (local.get $width) (i32.const 1)) (i32.const 2)))))
    (local.set $highBytes (call $bytesOf (local.get $bits)))
    (local.set $highFactors (call $factorsOf (local.get $bits)))

    (block $invalid
      (loop $run
        ;; A run's header is a varint: its lowest bit marks it packed, and the rest counts values, or eights if packed.
        (local.set $header (i32.const 0))
        (local.set $shift (i32.const 0))
        (loop $varint
          (br_if $invalid (i32.or (i32.ge_u (local.get $in) (local.get $inEnd)) (i32.gt_u (local.get $shift) (i32.const 21))))
          (local.set $header (i32.or (local.get $header)
                                     (i32.shl (i32.and (i32.load8_u (local.get $in)) (i32.const 127)) (local.get $shift))))
          (local.set $shift (i32.add (local.get $shift) (i32.const 7)))
          (i32.gt_u (i32.load8_u (local.get $in)) (i32.const 127))
          (local.set $in (i32.add (local.get $in) (i32.const 1)))
          (br_if $varint))
        (br_if $invalid (i32.ge_u (i32.sub (local.get $header) (i32.const 2)) (i32.const 0x1000000)))
        (local.set $stop (i32.add (local.get $out) (i32.shl
          (i32.shr_u (local.get $header) (i32.const 1))
          (select (i32.const 5) (i32.const 2) (i32.and (local.get $header) (i32.const 1))))))
        (local.set $stop (select (local.get $stop) (local.get $outEnd) (i32.lt_u (local.get $stop) (local.get $outEnd))))

        (if (i32.and (local.get $header) (i32.const 1))
          (then
            (loop $eight
              (local.set $low (v128.and (local.get $mask) (i32x4.shr_u
                (i32x4.mul (i8x16.swizzle (v128.load (local.get $in)) (local.get $lowBytes)) (local.get $lowFactors))
                (i32.const 7))))
              (local.set $high (v128.and (local.get $mask) (i32x4.shr_u
                (i32x4.mul (i8x16.swizzle (v128.load (i32.add (local.get $in) (local.get $half))) (local.get $highBytes))
                           (local.get $highFactors))
                (i32.const 7))))
              (v128.store (local.get $out) (local.get $low))
              (v128.store offset=16 (local.get $out) (local.get $high))
              (local.set $greatest (i32x4.max_u (local.get $greatest) (i32x4.max_u (local.get $low) (local.get $high))))
              (local.set $in (i32.add (local.get $in) (local.get $width)))
              (local.set $out (i32.add (local.get $out) (i32.const 32)))
              (br_if $invalid (i32.gt_u (local.get $in) (local.get $inEnd)))
              (br_if $eight (i32.lt_u (local.get $out) (local.get $stop)))))
          (else
            ;; One value, in as many whole bytes as it needs.
            (local.set $shift (i32.shr_u (i32.add (local.get $width) (i32.const 7)) (i32.const 3)))
            (local.set $low (i32x4.splat (i32.and
              (i32.load (local.get $in))
              (i32.sub (i32.shl (i32.const 1) (i32.shl (local.get $shift) (i32.const 3))) (i32.const 1)))))
            (local.set $greatest (i32x4.max_u (local.get $greatest) (local.get $low)))
            (local.set $in (i32.add (local.get $in) (local.get $shift)))
            (br_if $invalid (i32.gt_u (local.get $in) (local.get $inEnd)))
            (loop $four
              (v128.store (local.get $out) (local.get $low))
              (local.set $out (i32.add (local.get $out) (i32.const 16)))
              (br_if $four (i32.lt_u (local.get $out) (local.get $stop))))))
        (local.set $out (local.get $stop))
        (br_if $run (i32.lt_u (local.get $out) (local.get $outEnd))))
      (return (i32x4.all_true (i32x4.lt_u (local.get $greatest) (i32x4.splat (local.get $limit))))))
    (i32.const 0)))
