<?xml version="1.0" encoding="UTF-8"?>
<!-- Estimated from intensities by isomap. location.json has the errors. -->
<earthquake id="isomap" netid="" network="" lat="38.7484" lon="20.5589" depth="10.0" mag="6.50" locstring="sites (source from intensities)"/>