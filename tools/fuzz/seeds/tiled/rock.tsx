<tileset name="rock" tilewidth="16" tileheight="16"><tile id="0" type="Brick"/></tileset>
