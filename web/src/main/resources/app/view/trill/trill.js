// The classic GUI expects a module and a controller of these names. The view itself runs in a frame.
angular.module('ovTrill', []).controller('OvTrillCtrl', [function () {}]);
