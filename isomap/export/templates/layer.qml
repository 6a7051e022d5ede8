{% from "style.xml" import body %}
<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
{{ body(style) }}
</qgis>
