<?xml version="1.0" encoding="UTF-8"?>
<!-- Estimated from intensities by isomap. location.json has the errors. -->
<earthquake id="isomap" netid="" network="" lat="38.7532" lon="20.5624" depth="10.5" mag="6.46" locstring="sites (source from intensities)"/>