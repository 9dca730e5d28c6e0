"""How to read the bank's log of January 1999, collected by Ilan Guedj and Avi Mandelbaum of the Technion."""

BANK_FLAGS = (
    "--column date=date --date-format %y%m%d --column arrival=vru_exit --column handle=ser_time "
    "--column wait=q_time --column outcome=outcome --answered AGENT --abandoned HANG"
)
