<VoiceMeeterBUSEQ>
<Bus index='1' channel='1' cell='1' EQon='1' EQtype='5' dblevel='3.00' freq='90.00' Q='0.70' />
<Bus index='1' channel='3' cell='1' EQon='0' EQtype='0' dblevel='-2' freq='900' Q='3' />
</VoiceMeeterBUSEQ>
