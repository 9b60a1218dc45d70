;; CRC-32 as in gzip. Its polynomial divides x^300 + x^155 + x^117 + x^89 + 1, and so the 32nd power of that too. Hence
;; a byte can be cleared, and added to the bytes 580, 732, 844 and 1,200 places later, with no change to the checksum.
;; That takes only XORs, 16 bytes at a time, and leaves the last 1,200 bytes for a table.
;; The table is at 0. The input is overwritten, and the 1,200 bytes before it must be zero.
(module
  (import "kernel" "memory" (memory 1))

  (func $fillTable (local $byte i32) (local $crc i32) (local $bit i32)
    (loop $entry
      (local.set $crc (local.get $byte))
      (loop $shift
        (local.set $crc (i32.xor (i32.shr_u (local.get $crc) (i32.const 1))
                                 (i32.mul (i32.and (local.get $crc) (i32.const 1)) (i32.const 0xedb88320))))
        (br_if $shift (local.tee $bit (i32.and (i32.add (local.get $bit) (i32.const 1)) (i32.const 7)))))
      (i32.store (i32.shl (local.get $byte) (i32.const 2)) (local.get $crc))
      (br_if $entry (i32.lt_u (local.tee $byte (i32.add (local.get $byte) (i32.const 1))) (i32.const 256)))))
  (start $fillTable)

  ;; $crc is the checksum of what came before. $at runs 1,200 bytes behind the byte in hand.
  (func (export "crc32") (param $in i32) (param $inEnd i32) (param $crc i32) (result i32)
    (local $at i32) (local $stop i32) (local $byte i32)
    (local.set $crc (i32.xor (local.get $crc) (i32.const -1)))
    (local.set $at (i32.sub (local.get $in) (i32.const 1200)))
    (local.set $stop (i32.sub (local.get $inEnd) (i32.const 2416)))
    (if (i32.le_s (local.get $at) (local.get $stop))
      (then
        (i32.store (local.get $in) (i32.xor (i32.load (local.get $in)) (local.get $crc)))
        (local.set $crc (i32.const 0))
        (loop $fold
          (v128.store offset=1200 (local.get $at)
            (v128.xor (v128.xor (v128.xor (v128.load (local.get $at)) (v128.load offset=356 (local.get $at)))
                                (v128.xor (v128.load offset=468 (local.get $at)) (v128.load offset=620 (local.get $at))))
                      (v128.load offset=1200 (local.get $at))))
          (br_if $fold (i32.le_s (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $stop))))))

    ;; A byte that has gone through the table is zeroed, so that it is not added to later ones as well.
    (local.set $stop (i32.sub (local.get $inEnd) (i32.const 1200)))
    (loop $rest
      (if (i32.lt_u (local.get $at) (local.get $stop))
        (then
          (local.set $byte
            (i32.xor (i32.xor (i32.xor (i32.load8_u (local.get $at)) (i32.load8_u offset=356 (local.get $at)))
                              (i32.xor (i32.load8_u offset=468 (local.get $at)) (i32.load8_u offset=620 (local.get $at))))
                     (i32.load8_u offset=1200 (local.get $at))))
          (i32.store8 offset=1200 (local.get $at) (i32.const 0))
          (local.set $crc (i32.xor (i32.shr_u (local.get $crc) (i32.const 8))
            (i32.load (i32.shl (i32.and (i32.xor (local.get $crc) (local.get $byte)) (i32.const 255)) (i32.const 2)))))
          (local.set $at (i32.add (local.get $at) (i32.const 1)))
          (br $rest))))
    (i32.xor (local.get $crc) (i32.const -1))))
