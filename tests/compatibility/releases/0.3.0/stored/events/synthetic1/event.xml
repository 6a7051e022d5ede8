<?xml version='1.0' encoding='utf-8'?>
<earthquake id="synthetic1" lon="22.0" lat="39.0" depth="10.0" mag="6.0" time="2020-09-13T12:26:40Z" locstring="A synthetic earthquake" />
