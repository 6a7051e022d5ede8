{# The renderer and labels of one layer, shared by its .qml file and by the project. #}
{% macro symbol(name, type, class, properties) %}
<symbol name="{{ name }}" type="{{ type }}" alpha="1" clip_to_extent="1"><layer class="{{ class }}" enabled="1"><Option type="Map">
{% for key, value in properties.items() %}<Option name="{{ key }}" type="QString" value="{{ value }}"/>{% endfor %}
</Option></layer></symbol>
{% endmacro %}

{% macro marker(name, shape, fill, size, outline="40,40,40,255", width=0.15) %}
{{ symbol(name, "marker", "SimpleMarker", {"name": shape, "color": fill, "size": size, "outline_color": outline, "outline_width": width}) }}
{% endmacro %}

{% macro line(name, colour, width) %}
{{ symbol(name, "line", "SimpleLine", {"line_color": colour, "line_width": width, "joinstyle": "round"}) }}
{% endmacro %}

{% macro rules(entries) %}
<rules key="root">
{% for label, filter in entries %}<rule key="rule{{ loop.index0 }}" symbol="{{ loop.index0 }}" label="{{ label }}" filter="{{ filter }}"/>{% endfor %}
</rules>
{% endmacro %}

{% macro labels(field, placement, size, weight, largest_scale=0) %}
<labeling type="simple"><settings>
<text-style fieldName="{{ field }}" isExpression="0" allowHtml="0" fontSize="{{ size }}" fontWeight="{{ weight }}" textColor="20,20,20,255" textOpacity="1"><text-buffer bufferDraw="1" bufferSize="0.8" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.85"/></text-style>
<placement placement="{{ placement }}" placementFlags="1" dist="{{ 0 if placement else 1 }}" priority="{{ 9 if placement else 3 }}"/>
<rendering drawLabels="1" labelPerPart="1" minFeatureSize="{{ 20 if placement else 0 }}" obstacle="0" scaleVisibility="{{ 1 if largest_scale else 0 }}" scaleMin="0" scaleMax="{{ largest_scale }}"/>
</settings></labeling>
{% endmacro %}

{% macro body(style) %}
{% if style.kind == "raster" %}
{% set low, high = style.stops[0].value, style.stops[-1].value %}
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="{{ low }}" classificationMax="{{ high }}">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="{{ low }}" maximumValue="{{ high }}">
{% for stop in style.stops %}
<item value="{{ stop.value }}" color="{{ stop.colour }}" alpha="255" label="{{ stop.label }}"/>
{% endfor %}
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>
{% elif style.kind in ("isoseismals", "isoseismal_lines", "catalogue") %}
<renderer-v2 type="categorizedSymbol" attr="{{ 'degree' if style.kind == 'catalogue' else 'intensity' }}"><categories>
{% for degree in style.degrees %}
<category value="{{ degree.number }}" symbol="{{ loop.index0 }}" label="{{ degree.label }}" render="true"/>
{% endfor %}
</categories><symbols>
{% for degree in style.degrees %}
{% if style.kind == "isoseismals" %}
{{ symbol(loop.index0, "fill", "SimpleFill", {"color": degree.colour | rgb ~ ",255", "outline_style": "no"}) }}
{% elif style.kind == "catalogue" %}
{{ marker(loop.index0, "circle", degree.colour | rgb ~ ",255", 1 + degree.number / 2) }}
{% else %}
{{ line(loop.index0, "50,50,50,255", 0.25) }}
{% endif %}
{% endfor %}
</symbols></renderer-v2>
{% if style.kind == "isoseismals" %}
<layerOpacity>0.7</layerOpacity>
{% elif style.kind == "catalogue" %}
{{ labels("name", 0, 8, 50) }}
{% else %}
{{ labels("label", 2, 10, 75) }}
{% endif %}
{% elif style.kind == "sites" %}
{% set entries = [] %}
{% for degree in style.degrees %}{% set _ = entries.append((degree.label, '"degree" = ' ~ degree.number)) %}{% endfor %}
<renderer-v2 type="RuleRenderer" enableorderby="1">
{{ rules(entries + [("Outlier", '"outlier"'), ("Not used", "\"status\" <> 'used'")]) }}
<symbols>
{% for degree in style.degrees %}
{{ marker(loop.index0, "circle", degree.colour | rgb ~ ",255", 1.8) }}
{% endfor %}
{{ marker(entries | length, "diamond", "0,0,0,0", 3.6, "0,0,0,255", 0.25) }}
{{ marker(entries | length + 1, "cross2", "0,0,0,0", 1.4, "110,110,110,255", 0.2) }}
</symbols>
<orderby><orderByClause asc="1" nullsFirst="1">"degree"</orderByClause></orderby>
</renderer-v2>
{{ labels("name", 0, 7, 50, 250000) }}
{% else %}
<renderer-v2 type="RuleRenderer">
{{ rules([(style.title, "")]) }}
<symbols>{{ marker(0, "star", "255,255,255,255", 6, "0,0,0,255", 0.35) if style.kind == "epicentre" else line(0, "0,0,0,255", 0.7) }}</symbols>
</renderer-v2>
{% endif %}
{% endmacro %}
