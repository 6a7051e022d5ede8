{# The renderer and labels of one layer, shared by its .qml file and by the project. #}
{% macro by_expression(property, expression) %}<Option type="Map"><Option name="type" type="QString" value="collection"/><Option name="properties" type="Map"><Option name="{{ property }}" type="Map"><Option name="active" type="bool" value="true"/><Option name="expression" type="QString" value="{{ expression }}"/><Option name="type" type="int" value="3"/></Option></Option></Option>{% endmacro %}

{% macro symbol(name, drawn) %}
<symbol name="{{ name }}" type="{{ drawn.type }}" alpha="1" clip_to_extent="1">
{% for class, properties in drawn.layers %}
<layer class="{{ class }}" enabled="1"><Option type="Map">{% for key, value in properties.items() %}<Option name="{{ key }}" type="QString" value="{{ value }}"/>{% endfor %}</Option>
{% if drawn.colour_by %}
<data_defined_properties>{{ by_expression("fillColor", drawn.colour_by) }}</data_defined_properties>
{% endif %}
</layer>
{% endfor %}
</symbol>
{% endmacro %}

{# Qt 5 weighs bold as 75 and Qt 6 as 700. Both take -1 for the usual weight, and bold as a property. #}
{% macro lettering(size) %}fontSize="{{ size }}" fontSizeUnit="Point" fontWeight="-1" textColor="20,20,20,255" textOpacity="1"{% endmacro %}

{% macro symbology(style) %}
{% if style.stops %}
{% set low, high = style.stops[0].value, style.stops[-1].value %}
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="{{ style.opacity }}" classificationMin="{{ low }}" classificationMax="{{ high }}">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="{{ low }}" maximumValue="{{ high }}">
{% for stop in style.stops %}
<item value="{{ stop.value }}" color="{{ stop.colour }}" alpha="{{ (255 * stop.opacity) | round | int }}" label="{{ stop.label }}"/>
{% endfor %}
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer>{% if style.is_smooth %}<rasterresampler maxOversampling="2" zoomedInResampler="bilinear" zoomedOutResampler="bilinear"/>{% endif %}</pipe>
{% else %}
<renderer-v2 enableorderby="{{ 1 if style.order else 0 }}" {% if style.field %}type="categorizedSymbol" attr="{{ style.field }}"{% else %}type="RuleRenderer"{% endif %}>
{% if style.field %}
<categories>
{% for rule in style.rules %}
<category value="{{ rule.filter }}" symbol="{{ loop.index0 }}" label="{{ rule.label }}" render="true"/>
{% endfor %}
</categories>
{% else %}
<rules key="root">
{% for rule in style.rules %}
<rule key="rule{{ loop.index0 }}" symbol="{{ loop.index0 }}" label="{{ rule.label }}" filter="{{ rule.filter }}"/>
{% endfor %}
</rules>
{% endif %}
<symbols>
{% for rule in style.rules %}{{ symbol(loop.index0, rule.symbol) }}{% endfor %}
</symbols>
{% if style.order %}
<orderby><orderByClause asc="1" nullsFirst="1">{{ style.order }}</orderByClause></orderby>
{% endif %}
</renderer-v2>
<layerOpacity>{{ style.opacity }}</layerOpacity>
{% if style.labels %}
{% set labels = style.labels %}
<labeling type="simple"><settings>
<text-style fieldName="{{ labels.field }}" isExpression="0" allowHtml="0" {{ lettering(labels.size) }}><text-buffer bufferDraw="1" bufferSize="{{ 0.9 if labels.along else 0.5 }}" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.85"/></text-style>
{# Placement 4 is horizontal, on the line; 6 is beside a point, in cartographers' order of preference. #}
<placement placement="{{ 4 if labels.along else 6 }}" placementFlags="1" dist="{{ 0 if labels.along else 0.4 }}" distUnits="MM" offsetType="1" priority="{{ labels.priority }}"{% if labels.along %} geometryGeneratorEnabled="1" geometryGeneratorType="LineGeometry" geometryGenerator="{{ labels.along }}"{% endif %}/>
<rendering drawLabels="1" labelPerPart="1" obstacle="0" scaleVisibility="{{ 1 if labels.smallest_scale else 0 }}" scaleMin="0" scaleMax="{{ labels.smallest_scale }}"/>
{% if labels.bold %}
<dd_properties>{{ by_expression("Bold", "TRUE") }}</dd_properties>
{% endif %}
</settings></labeling>
{% endif %}
{% endif %}
{% endmacro %}
