{# Papyrus opens the model and its notation through this file, and needs nothing in it. #}
<?xml version="1.0" encoding="UTF-8"?>
<xmi:XMI xmi:version="2.0" xmlns:xmi="http://www.omg.org/XMI"/>
