<?xml version='1.0' encoding='utf-8'?>
<earthquake id="18671200_0000_000" lon="20.7" lat="38.8" mag="6.2" locstring="Lefkada" year="1867" month="12" />
