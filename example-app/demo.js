require('./dist/tour/main.js');
